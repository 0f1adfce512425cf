import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Changes, ChangesRequest } from '../../api/changes.js';
import type { ConnectorContext } from '../../api/context.js';
import { WHOLE, type Message } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { joined } from '../pushdown/ranges.js';
import { batchOf, DEFAULT_BATCH_SIZE } from '../read/batch-of.js';
import { replyFor } from './delivery.js';
import { openSharedConsumer } from './open-shared-consumer.js';
import { pull } from './pull.js';
import { readAtMost } from './read-at-most.js';
import { microsecondsOf } from './start-point.js';
import type { Stream } from './stream.js';

/** A consumer that has as many messages out as it may holds a pull back, even one that asks not to wait. */
const PULL_EXPIRY_MS = 250;

/** What a batch has to acknowledge. The consumer itself knows what comes next. */
interface Receipt {
  readonly consumer: string;
  /** That of the latest message, in microseconds. A stream that was made anew has only later ones. */
  readonly time: number;
  /** The reply subject of one of the messages. The others' differ in the sequence. */
  readonly reply: string;
  readonly sequences: readonly (readonly [first: number, last: number])[];
}

/** A batch from the durable consumer that all readers of its name share. */
export async function sharedChanges(
  table: NatsTable,
  stream: Stream,
  { position, start }: ChangesRequest,
  firstSequence: () => Promise<number>,
  context: ConnectorContext,
): Promise<Changes> {
  const consumer = await openSharedConsumer(table, stream, firstSequence);
  // A crash may have come between storing the last batch and acknowledging it.
  const earlier = JSON.parse(position ?? '{}') as Partial<Receipt>;
  const isSameStream = microsecondsOf(stream.info.state.first_ts) <= (earlier.time ?? 0);
  if (earlier.consumer === consumer.name && isSameStream && consumer.num_ack_pending > 0)
    await answer('+ACK', earlier as Receipt, stream);

  // A stream that starts now drops its first batch, and what a consumer has waiting belongs to the other readers too.
  const most =
    position === undefined && start.kind === 'now' ? 0 : (table.options.max_in_flight ?? DEFAULT_BATCH_SIZE);
  const size = Math.min(most, consumer.num_pending + consumer.num_ack_pending);
  const { messages } = await readAtMost(pulls(stream, consumer, size), size);
  // A message comes twice if the batch takes longer than the consumer waits.
  const distinct = [...new Map(messages.map((message) => [message.sequence, message])).values()];
  const ranges = joined(distinct.map(({ sequence }) => ({ first: sequence, last: sequence })));
  const receipt: Receipt = {
    consumer: consumer.name,
    time: distinct.reduce((latest, { time }) => Math.max(latest, time), 0),
    reply: messages[0]?.envelope.reply ?? '',
    sequences: ranges.map(({ first, last }) => [first, last]),
  };
  let isStored = false;
  // A batch that has failed need not wait to be delivered again, unless that would use up a limited number of tries.
  context.onEnd(() =>
    isStored || (consumer.config.max_deliver ?? 0) > 0 ? undefined : answer('-NAK', receipt, stream),
  );
  const lag = Math.max(0, consumer.num_pending - distinct.length);
  return {
    ...batchOf(table, stream.name, distinct, JSON.stringify(receipt), lag),
    acknowledge() {
      isStored = true;
      return answer('+ACK', receipt, stream);
    },
  };
}

async function* pulls(stream: Stream, consumer: ConsumerInfo, size: number): AsyncGenerator<Message[]> {
  for (let room = size; room > 0;) {
    const { items } = await pull(stream, { consumer, count: room, take: WHOLE, expiryMs: PULL_EXPIRY_MS });
    if (items.length === 0) return;
    room -= items.length;
    yield items;
  }
}

/** Waits for the server to confirm the last one, also if the statement has been cancelled. */
async function answer(word: '+ACK' | '-NAK', { reply, sequences }: Receipt, { link }: Stream): Promise<void> {
  const subjects = sequences.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => replyFor(first + index, reply)),
  );
  const final = subjects.pop();
  if (final === undefined) return;
  await link.call(undefined, async () => {
    for (const subject of subjects) link.connection.publish(subject, word);
    await link.connection.request(final, word, { timeout: link.options.timeout });
  });
}
