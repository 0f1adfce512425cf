import type { JetStreamManager, MsgRequest, StreamInfo } from '@nats-io/jetstream';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectorContext } from '../../api/context.js';
import type { Link } from '../client/link.js';
import { bufferOf, envelopeOf, type Message } from '../client/message.js';
import { pooledLink } from '../client/open-link.js';
import type { NatsOptions } from '../nats-options.js';
import type { Range } from '../pushdown/ranges.js';
import { EVERYTHING } from '../subjects/patterns.js';
import { microsecondsOf } from './start-point.js';

/** A JetStream stream, as it was when it was opened. */
export class Stream {
  private constructor(
    readonly link: Link,
    private readonly manager: JetStreamManager,
    readonly info: StreamInfo,
    readonly signal: AbortSignal,
  ) {}

  static async open(options: NatsOptions, context: ConnectorContext): Promise<Stream> {
    const { stream: name = '', domain, timeout } = options;
    const [link, { jetstreamManager }] = await Promise.all([
      pooledLink(options, context),
      import('@nats-io/jetstream'),
    ]);
    const manager = await jetstreamManager(link.connection, { checkAPI: false, domain, timeout });
    const info = await link
      .call(context.signal, () => manager.streams.info(name))
      .catch((error: SluiceError) => {
        if (error.code !== SqlState.undefinedObject) throw error;
        throw new SluiceError(error.code, `JetStream has no stream "${name}"`);
      });
    return new Stream(link, manager, info, context.signal);
  }

  get name(): string {
    return this.info.config.name;
  }

  /** The sequences that it has messages between. */
  get whole(): Range {
    const { first_seq, last_seq, messages } = this.info.state;
    return { first: messages > 0 ? first_seq : last_seq + 1, last: last_seq };
  }

  /** Where messages stay only until they are acknowledged, a consumer cannot look without taking. */
  get isConsumedByReading(): boolean {
    return this.info.config.retention !== 'limits';
  }

  get apiPrefix(): string {
    return this.manager.getOptions().apiPrefix ?? '';
  }

  ask<Result>(call: (manager: JetStreamManager) => Promise<Result>): Promise<Result> {
    return this.link.call(this.signal, () => call(this.manager));
  }

  /** Does not wait, and works after the statement has ended. The server removes an idle consumer by itself, too. */
  discardConsumer(name: string): void {
    this.manager.consumers.delete(this.name, name).catch(() => undefined);
  }

  messageAt(sequence: number): Promise<Message | undefined> {
    return this.get({ seq: sequence });
  }

  messageFrom(sequence: number, pattern = EVERYTHING): Promise<Message | undefined> {
    return this.get({ seq: sequence, next_by_subj: pattern } as MsgRequest);
  }

  lastMessage(pattern: string): Promise<Message | undefined> {
    return this.get({ last_by_subj: pattern });
  }

  /**
   * The sequence from which on the messages have at least this time. It is found by bisection, since a consumer could
   * tell it only for a stream that keeps what is read.
   */
  async sequenceAt(time: number): Promise<number> {
    let { first: low, last: high } = this.whole;
    if (low > high || time <= microsecondsOf(this.info.state.first_ts)) return low;
    if (time === Infinity) return high + 1;
    while (low <= high) {
      const middle = Math.floor((low + high) / 2);
      const message = await this.messageFrom(middle);
      if (message && message.time < time) low = message.sequence + 1;
      else high = middle - 1;
    }
    return Math.min(low, this.whole.last + 1);
  }

  private async get(request: MsgRequest): Promise<Message | undefined> {
    const stored = await this.ask(({ streams }) => streams.getMessage(this.name, request));
    if (!stored) return undefined;
    const { subject, seq: sequence, timestamp, data } = stored;
    return {
      subject,
      sequence,
      time: microsecondsOf(timestamp),
      payload: bufferOf(data),
      envelope: envelopeOf(() => stored.header),
    };
  }
}
