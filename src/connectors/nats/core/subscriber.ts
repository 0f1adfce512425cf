import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Msg } from '@nats-io/transport-node';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { unlessAborted } from '../../api/unless-aborted.js';
import type { LocalFiles } from '../../api/context.js';
import type { Listener, ListenerStatus } from '../../api/listener.js';
import type { Link } from '../client/link.js';
import { envelopeOf, wireSize } from '../client/message.js';
import { natsError } from '../client/nats-error.js';
import { openLink } from '../client/open-link.js';
import type { NatsOptions } from '../nats-options.js';
import { matcherOf } from '../subjects/patterns.js';
import { Window } from './window.js';

const PAUSES_MS = { least: 50, most: 2000 };
const SWEEP_MS = 1000;

/** Fills a core table's window, over a connection of its own. */
export class Subscriber implements Listener {
  /** Tells this window's sequences from those of an earlier one. */
  readonly id = randomUUID();
  readonly window: Window;
  readonly since = new Date();
  ready: Promise<void>;
  private link: Link | undefined;
  private interruptions = 0;
  private lastError: SluiceError | undefined;
  private pause = new AbortController();
  private isClosed = false;
  private readonly sweeper: NodeJS.Timeout;

  constructor(
    private readonly patterns: readonly string[],
    private readonly options: NatsOptions,
    private readonly files: LocalFiles,
  ) {
    this.window = new Window(options);
    this.sweeper = setInterval(() => this.window.dropExpired(), SWEEP_MS).unref();
    this.ready = this.connect(PAUSES_MS.least);
  }

  status(): ListenerStatus {
    this.window.dropExpired();
    const { since, interruptions, lastError } = this;
    const { count: messages, bytes, dropped } = this.window;
    return {
      state: this.link ? 'listening' : 'connecting',
      since,
      messages,
      bytes,
      dropped,
      interruptions,
      lastError,
    };
  }

  /** Resolves once the window has all that the server had sent when it was called. Fails if it is not listening. */
  async catchUp(signal: AbortSignal): Promise<void> {
    if (!this.link) {
      this.pause.abort();
      await unlessAborted(this.ready, signal);
    }
    const { link } = this;
    if (!link)
      throw this.lastError ?? new SluiceError(SqlState.connectionFailure, 'the table has stopped listening');
    await link.call(signal, () => link.connection.flush());
    this.window.dropExpired();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.pause.abort();
    clearInterval(this.sweeper);
    await this.link?.close();
  }

  /** One attempt. When it fails, or its connection ends, it sets up the next. */
  private async connect(pauseMs: number): Promise<void> {
    let link: Link | undefined;
    try {
      link = await openLink(this.options, this.files);
      const failure = await this.subscribe(link);
      if (this.isClosed) return await link.close();
      this.link = link;
      void Promise.race([link.ended, failure.refusal]).then((error) => {
        this.interruptions++;
        this.retry(link, error, PAUSES_MS.least);
      });
    } catch (error) {
      this.retry(link, SluiceError.from(error), pauseMs);
    }
  }

  private retry(link: Link | undefined, error: SluiceError, pauseMs: number): void {
    void link?.close();
    [this.link, this.lastError, this.pause] = [undefined, error, new AbortController()];
    if (this.isClosed) return;
    this.ready = setTimeout(pauseMs, undefined, { signal: this.pause.signal })
      .catch(() => undefined)
      .then(() => (this.isClosed ? undefined : this.connect(Math.min(2 * pauseMs, PAUSES_MS.most))));
  }

  /** The server may also withdraw a permission later. */
  private async subscribe(link: Link): Promise<{ refusal: Promise<SluiceError> }> {
    const refusal = new Promise<SluiceError>((resolve) => {
      for (const [index, pattern] of this.patterns.entries()) {
        // A message comes once for each pattern that it matches.
        const isAnothers = matcherOf(this.patterns.slice(0, index));
        link.connection.subscribe(pattern, {
          queue: this.options.queue,
          callback: (error, message) => {
            if (error) resolve(natsError(link.server, error));
            else if (!isAnothers(message.subject)) this.keep(message);
          },
        });
      }
    });
    const refused = await Promise.race([refusal, link.call(undefined, () => link.connection.flush())]);
    if (refused) throw refused;
    return { refusal };
  }

  private keep(message: Msg): void {
    // A copy, since the driver's bytes are a view of all that came along with them.
    const payload = Buffer.from(message.data);
    const kept = {
      subject: message.subject,
      sequence: this.window.nextSequence,
      time: 1000 * Date.now(),
      payload,
      envelope: envelopeOf(() => message.headers),
    };
    this.window.add(kept, wireSize(message));
  }
}
