import { setTimeout as sleep } from 'node:timers/promises';
import { streamOptions } from '../catalog/ddl/streams/stream-options.js';
import type { Stream } from '../catalog/objects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { Cancellation } from '../session/cancellation.js';
import type { Services } from '../session/services.js';
import type { SessionState } from '../session/session-state.js';
import type { StreamEvent } from '../session/stream-control.js';
import { readCheckpoint, type Checkpoint } from './checkpoint.js';
import { deliverBatch } from './deliver-batch.js';
import { inOwnerSession } from './owner-session.js';
import { takeBatch } from './take-batch.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;
/** How long a stop waits for a batch that is on its way to the sink, which may not be able to tell a repeat. */
const GRACE_MS = 5000;

/** What is known of a stream. It outlasts the runners of the stream's versions. */
export interface Progress {
  checkpoint: Checkpoint;
  lag?: number;
  lastError?: StreamEvent;
}

/** Runs one version of one stream, until it is stopped. */
export class StreamRunner {
  private failures = 0;
  private looksEarly = false;
  private isDelivering = false;
  private readonly stopping = new AbortController();
  private readonly cancellation = new Cancellation();
  private readonly ended: Promise<void>;

  constructor(
    readonly stream: Stream,
    private readonly progress: Progress,
    private readonly services: Services,
  ) {
    this.ended = this.run();
  }

  get isRetrying(): boolean {
    return this.failures > 0;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    const cancel = (): void => this.cancellation.cancel('the end of the stream');
    const timer = setTimeout(cancel, this.isDelivering ? GRACE_MS : 0);
    await this.ended;
    clearTimeout(timer);
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) await sleep(await this.attempt(), undefined, { signal }).catch(() => undefined);
  }

  /** Gives the pause before the next. */
  private async attempt(): Promise<number> {
    try {
      const readyIn = await this.round();
      this.failures = 0;
      if (readyIn === 0) return 0;
      // One early look an interval: a file waits no second interval to settle, and one that never does costs little.
      const { every } = streamOptions(this.stream);
      this.looksEarly = !this.looksEarly && readyIn < every;
      return this.looksEarly ? readyIn : every;
    } catch (thrown) {
      const { code, message, details } = SluiceError.from(thrown);
      const text = [`${message} (${code})`, details.detail, details.hint].filter(Boolean).join('\n');
      if (this.isCurrent) {
        this.progress.lastError = { message: text, time: Date.now() };
        this.services.log('warn', 'stream failed', { stream: this.stream.name, sqlstate: code, message });
      }
      // Streams that share a source must not all come back to it at once.
      return Math.min(FIRST_PAUSE_MS * 2 ** this.failures++, LONGEST_PAUSE_MS) * (1 - Math.random() / 4);
    }
  }

  /** Gives the milliseconds after which more can be taken. */
  private async round(): Promise<number> {
    const { stream, progress } = this;
    // After a failure, only the database knows whether a commit took place.
    progress.checkpoint = await this.services.database.withConnection((connection) =>
      readCheckpoint(connection, stream.id),
    );
    await this.deliver(true);
    const readyIn = await this.inSession((session, notices) =>
      takeBatch(stream, progress.checkpoint, session, notices, {
        sawLag: (lag) => (progress.lag = lag),
        committed: (checkpoint) => (progress.checkpoint = checkpoint),
      }),
    );
    await this.deliver(false);
    return readyIn;
  }

  private async deliver(isRepeat: boolean): Promise<void> {
    const { stream, progress } = this;
    if (!progress.checkpoint.pending) return;
    this.isDelivering = true;
    try {
      progress.checkpoint = await this.inSession((session) =>
        deliverBatch(stream, progress.checkpoint, isRepeat, session),
      );
    } finally {
      this.isDelivering = false;
    }
  }

  private inSession<Result>(
    work: (session: SessionState, notices: readonly string[]) => Promise<Result>,
  ): Promise<Result> {
    this.stopping.signal.throwIfAborted();
    return inOwnerSession(this.stream, this.services, this.cancellation, work);
  }

  /** What fails because the stream was changed or stopped is no fault of the stream's. */
  private get isCurrent(): boolean {
    return (
      !this.stopping.signal.aborted &&
      this.services.store.latest.catalog.find(this.stream.oid) === this.stream
    );
  }
}
