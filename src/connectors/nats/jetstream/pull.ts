import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Msg, Subscription } from '@nats-io/transport-node';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { wireSize, type Addressed, type Take } from '../client/message.js';
import { Delivery, deliveryCount } from './delivery.js';
import type { Stream } from './stream.js';

/** Well below the 64 MB at which a server drops a client for being slow, with many pulls on one connection. */
const PULL_BYTES = 2 << 20;
const ENVELOPE_BYTES = 16 << 10;

interface PullRequest<Item extends Addressed> {
  readonly consumer: ConsumerInfo;
  readonly count: number;
  readonly take: Take<Item>;
  /** How long to wait if nothing is ready. */
  readonly expiryMs?: number;
}

export interface Pulled<Item> {
  readonly items: Item[];
  /** How many messages the consumer had delivered with the last of these. */
  readonly delivered: number;
}

/**
 * What a pull consumer has ready, up to `count` messages. It speaks to the consumer directly, since the driver's own
 * reader waits for more when a stream has ended, and hides a consumer that was lost.
 */
export async function pull<Item extends Addressed>(
  stream: Stream,
  { consumer: { name, config }, count: wanted, take, expiryMs = 0 }: PullRequest<Item>,
): Promise<Pulled<Item>> {
  const { link, signal } = stream;
  const subject = `${stream.apiPrefix}.CONSUMER.MSG.NEXT.${stream.name}.${name}`;
  // A pull beyond the consumer's limits is refused. The server's `max_request_batch` is among them.
  const count = Math.min(wanted, config.max_batch || Infinity);
  const request = {
    batch: count,
    max_bytes: Math.min(Math.max(PULL_BYTES, link.maxPayload + ENVELOPE_BYTES), config.max_bytes || Infinity),
    no_wait: true,
    expires: Math.min(expiryMs * 1e6, config.max_expires || Infinity),
  };
  const items: Item[] = [];
  let [latestReply, bytes, expected] = ['', 0, count];
  let subscription: Subscription | undefined;
  try {
    await link.exchange<void>(
      signal,
      ({ resolve, reject }) => {
        const reply = link.newInbox();
        subscription = link.connection.subscribe(reply, {
          callback(error, message) {
            if (error) return reject(error);
            if (message.reply) {
              latestReply = message.reply;
              bytes += wireSize(message);
              items.push(take(new Delivery(message, latestReply)));
            } else {
              // In a cluster, the status can overtake messages that the consumer's replicas have yet to hear of.
              const unfilled = message.headers?.get('Nats-Pending-Messages');
              expected = unfilled ? count - Number(unfilled) : items.length;
              const fault = statusFault(message, expected);
              if (fault) return reject(fault);
            }
            // No status follows a pull that has met either of its limits exactly.
            if (items.length >= expected || bytes === request.max_bytes) resolve();
          },
        });
        link.connection.publish(subject, JSON.stringify(request), { reply });
      },
      (refused) => refused === subject,
    );
    return { items, delivered: deliveryCount(latestReply) };
  } finally {
    subscription?.unsubscribe();
  }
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
