import type { ConsumerConfig, ConsumerInfo } from '@nats-io/jetstream';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { isRefusal } from '../client/nats-error.js';
import type { NatsTable } from '../nats-table.js';
import { DEFAULT_BATCH_SIZE } from '../read/batch-of.js';
import { cover, EVERYTHING } from '../subjects/patterns.js';
import { readPatterns } from '../subjects/read-patterns.js';
import { filterConfig } from './read-by-consumer.js';
import { consumerFilters } from './read-range.js';
import type { Stream } from './stream.js';

const CONSUMER_NOT_FOUND = 10014;

/** The durable pull consumer that the table names. The first reader makes it, at the sequence that `start` gives. */
export async function openSharedConsumer(
  table: NatsTable,
  stream: Stream,
  start: () => Promise<number>,
): Promise<ConsumerInfo> {
  const { queue, durable, ack_wait, max_in_flight } = table.options;
  const name = [queue, durable].filter(Boolean).join('_');
  const filters = filtersOf(table, stream);
  const limits: Partial<ConsumerConfig> = {
    ...(ack_wait && { ack_wait: Math.round(ack_wait * 1e6) }),
    ...(max_in_flight && { max_ack_pending: max_in_flight }),
  };
  const find = (): Promise<ConsumerInfo> => stream.ask(({ consumers }) => consumers.info(stream.name, name));
  const make = async (): Promise<ConsumerInfo> => {
    const first = await start();
    const config: Partial<ConsumerConfig> = {
      ...filterConfig(filters),
      ...(first > stream.whole.first && { deliver_policy: 'by_start_sequence', opt_start_seq: first }),
      durable_name: name,
      ack_policy: 'explicit',
      max_ack_pending: DEFAULT_BATCH_SIZE,
      ...limits,
    };
    // Another reader may have made it meanwhile.
    return stream
      .ask(({ consumers }) => consumers.add(stream.name, config))
      .catch((error: Error) => find().catch(() => Promise.reject(error)));
  };
  const consumer = await find().catch((error: Error) =>
    isRefusal(error, CONSUMER_NOT_FOUND) ? make() : Promise.reject(error),
  );

  checkConsumer(consumer, filters, readPatterns(table.subjects));
  const isCurrent = Object.entries(limits).every(
    ([key, value]) => consumer.config[key as keyof ConsumerConfig] === value,
  );
  return isCurrent ? consumer : stream.ask(({ consumers }) => consumers.update(stream.name, name, limits));
}

/** What a wider filter lets through is acknowledged unread, which does no harm only where it stays in the stream. */
function filtersOf(table: NatsTable, stream: Stream): readonly string[] {
  const patterns = readPatterns(table.subjects);
  const [filters, more] = consumerFilters(stream, patterns);
  if (filters?.length === patterns.length && !more) return filters;
  if (stream.info.config.retention !== 'workqueue') return [cover(patterns)];
  throw new SluiceError(
    SqlState.featureNotSupported,
    'one consumer of this work queue cannot have these subjects',
    {
      hint: 'Several subjects need server 2.10, and must not overlap.',
    },
  );
}

function checkConsumer(
  { name, config }: ConsumerInfo,
  filters: readonly string[],
  patterns: readonly string[],
): void {
  const own = (config.filter_subjects ?? [config.filter_subject || EVERYTHING]).toSorted().join(', ');
  const isSame = own === filters.toSorted().join(', ') || own === cover(patterns);
  const isPull = config.deliver_subject === undefined && config.ack_policy === 'explicit';
  if (isSame && isPull) return;
  const problem = isPull
    ? `for other subjects: ${own}`
    : 'but is no pull consumer with explicit acknowledgements';
  throw new SluiceError(SqlState.objectNotInPrerequisiteState, `the consumer "${name}" exists, ${problem}`, {
    hint: 'Give "durable" or "queue" another name.',
  });
}
