import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Changes } from '../../api/changes.js';
import type { NatsTable } from '../nats-table.js';
import { joined } from '../pushdown/ranges.js';
import { batchOf, DEFAULT_BATCH_SIZE } from '../read/batch-of.js';
import { openSharedConsumer } from './open-shared-consumer.js';
import { pull, sequencePlace, type Delivery } from './pull.js';
import { readAtMost } from './read-at-most.js';
import type { Stream } from './stream.js';

/** What a batch has to acknowledge. The consumer itself knows what comes next. */
interface Receipt {
  /** When the consumer was made. */
  readonly consumer: string;
  /** The reply subject of one of the messages. The others' differ in the sequence. */
  readonly reply: string;
  readonly sequences: readonly (readonly [first: number, last: number])[];
}

/** A batch from the durable consumer that all readers of its name share. */
export async function sharedChanges(
  table: NatsTable,
  stream: Stream,
  position: string | undefined,
  start: () => Promise<number>,
): Promise<Changes> {
  const consumer = await openSharedConsumer(table, stream, start);
  // A crash may have come between storing the last batch and acknowledging it.
  const earlier = JSON.parse(position ?? '{}') as Partial<Receipt>;
  if (earlier.consumer === consumer.created && consumer.num_ack_pending > 0)
    await acknowledge(earlier as Receipt, stream);

  const { max_ack_pending: most = 0, max_batch: mostPulled } = consumer.config;
  const size = Math.min(table.options.max_in_flight ?? DEFAULT_BATCH_SIZE, most > 0 ? most : Infinity);
  const { messages } = await readAtMost(pulls(stream, consumer, size, mostPulled || size), size);
  // A message comes twice if the batch takes longer than the consumer waits.
  const distinct = [...new Map(messages.map((message) => [message.sequence, message])).values()];
  const ranges = joined(distinct.map(({ sequence }) => ({ first: sequence, last: sequence })));
  const receipt: Receipt = {
    consumer: consumer.created,
    reply: messages[0]?.envelope.reply ?? '',
    sequences: ranges.map(({ first, last }) => [first, last]),
  };
  return {
    ...batchOf(
      table,
      stream.name,
      distinct,
      JSON.stringify(receipt),
      Math.max(0, consumer.num_pending - distinct.length),
    ),
    acknowledge: () => acknowledge(receipt, stream),
  };
}

async function* pulls(
  stream: Stream,
  { name }: ConsumerInfo,
  size: number,
  step: number,
): AsyncGenerator<Delivery[]> {
  for (let room = size; room > 0;) {
    const deliveries = await pull(stream, name, Math.min(room, step));
    if (deliveries.length === 0) return;
    room -= deliveries.length;
    yield deliveries;
  }
}

/** Waits for the server to confirm the last one. It needs no statement, as it may come after the batch's own. */
async function acknowledge({ reply, sequences }: Receipt, { link }: Stream): Promise<void> {
  const tokens = reply.split('.');
  const subjects = sequences.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) =>
      tokens.with(sequencePlace(tokens), String(first + index)).join('.'),
    ),
  );
  const final = subjects.pop();
  if (final === undefined) return;
  await link.call(undefined, async () => {
    for (const subject of subjects) link.connection.publish(subject);
    await link.connection.request(final, undefined, { timeout: link.options.timeout });
  });
}
