import type { Msg } from '@nats-io/transport-node';
import { bufferOf, type Message } from '../client/message.js';

/**
 * A consumer tells of a message in its reply subject: `$JS.ACK.stream.consumer.tries.sequence.count.nanoseconds.pending`.
 * A longer form has a domain and an account before the stream.
 */
const REPLY =
  /^(\$JS\.ACK(?:(?:\.[^.]+){3}(?=(?:\.\d+){4}$)|(?:\.[^.]+){5})\.)(\d+)\.(\d+)\.(\d+)\d{3}(\..*)/;

/** A message as a consumer hands it over. */
export class Delivery implements Message {
  readonly subject: string;
  readonly sequence: number;
  readonly payload: Buffer;
  private readonly microseconds: string | undefined;

  constructor(
    readonly envelope: Msg,
    reply: string,
  ) {
    const parts = REPLY.exec(reply);
    this.subject = envelope.subject;
    this.sequence = Number(parts?.[2]);
    this.microseconds = parts?.[4];
    this.payload = bufferOf(envelope.data);
  }

  get time(): number {
    return Number(this.microseconds);
  }
}

/** How many messages the consumer had delivered with this one. */
export function deliveryCount(reply: string): number {
  return Number(REPLY.exec(reply)?.[3] ?? 0);
}

/** The reply subject for another message of the same consumer, which goes by the sequence alone. */
export function replyFor(sequence: number, reply: string): string {
  const start = REPLY.exec(reply)?.[1] ?? '';
  return `${start}${sequence}${reply.slice(reply.indexOf('.', start.length))}`;
}
