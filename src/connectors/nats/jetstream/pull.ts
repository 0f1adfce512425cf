import type { Msg, Subscription } from '@nats-io/transport-node';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { bufferOf, type Message } from '../client/message.js';
import type { Stream } from './stream.js';

/** Well below the 64 MB at which a server drops a client for being slow, with many pulls on one connection. */
const PULL_BYTES = 2 << 20;
const ENVELOPE_BYTES = 16 << 10;

/** A message as a consumer hands it over. */
export interface Delivery extends Message {
  /** Counts the consumer's deliveries. */
  readonly number: number;
  readonly envelope: Msg;
}

/**
 * What a pull consumer has ready, up to `count` messages. It speaks to the consumer directly: the driver's own reader
 * takes twice as long over each message, and waits for more when a stream has ended.
 */
export async function pull(
  stream: Stream,
  consumer: string,
  count: number,
  expiryMs = 0,
): Promise<Delivery[]> {
  const { link, signal } = stream;
  const subject = `${stream.apiPrefix}.CONSUMER.MSG.NEXT.${stream.name}.${consumer}`;
  const request = {
    batch: count,
    max_bytes: Math.max(PULL_BYTES, link.maxPayload + ENVELOPE_BYTES),
    no_wait: true,
    expires: expiryMs * 1e6,
  };
  const deliveries: Delivery[] = [];
  let subscription: Subscription | undefined;
  try {
    await link.exchange<void>(
      signal,
      ({ resolve, reject }) => {
        const reply = link.newInbox();
        subscription = link.connection.subscribe(reply, {
          callback(error, message) {
            if (error) return reject(error);
            if (message.reply) return deliveries.push(deliveryOf(message)) === count ? resolve() : undefined;
            const fault = statusFault(message, deliveries.length);
            return fault ? reject(fault) : resolve();
          },
        });
        link.connection.publish(subject, JSON.stringify(request), { reply });
      },
      (refused) => refused === subject,
    );
    return deliveries;
  } finally {
    subscription?.unsubscribe();
  }
}

/** Where the stream's sequence stands among the tokens of a reply subject, which has a short form and a long one. */
export function sequencePlace(tokens: readonly string[]): number {
  return tokens.length === 9 ? 5 : 7;
}

function deliveryOf(message: Msg): Delivery {
  const tokens = (message.reply ?? '').split('.');
  const place = sequencePlace(tokens);
  return {
    subject: message.subject,
    sequence: Number(tokens[place]),
    number: Number(tokens[place + 1]),
    time: Number(tokens[place + 2]?.slice(0, -3)),
    payload: bufferOf(message.data),
    envelope: message,
  };
}

/** A pull that ends early ends with a status. */
function statusFault({ headers }: Msg, received: number): SluiceError | undefined {
  const { code = 0, description = '' } = headers ?? {};
  const isFull = received > 0 && /MaxBytes|Batch Completed/i.test(description);
  if (code === 404 || code === 408 || isFull) return undefined;
  return new SluiceError(
    SqlState.fdwError,
    `JetStream ended the read: ${description || 'its consumer is gone'}`,
    {
      transient: !/Exceed/i.test(description),
    },
  );
}
