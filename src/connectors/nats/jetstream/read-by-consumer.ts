import { randomUUID } from 'node:crypto';
import type { ConsumerConfig, ConsumerInfo } from '@nats-io/jetstream';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Addressed } from '../client/message.js';
import { isRefusal } from '../client/nats-error.js';
import { cover, EVERYTHING } from '../subjects/patterns.js';
import { pull, type Pulled } from './pull.js';
import { readByRequests } from './read-by-requests.js';
import type { RangeRead } from './read-range.js';
import type { Stream } from './stream.js';

const PULL_SIZE = 4096;
const IDLE_NANOSECONDS = 60e9;
const TOO_MANY_CONSUMERS = 10026;
/** Server 2.9 refuses a filter that neither includes one of the stream's subjects nor lies within one. */
const FILTER_NOT_A_SUBSET = 10093;

/** Reads through a consumer of its own, which needs no acknowledgements. It may give more than the filters match. */
export async function* readByConsumer<Item extends Addressed>(
  stream: Stream,
  filters: readonly string[],
  read: RangeRead<Item>,
): AsyncGenerator<readonly Item[], void> {
  const { range, take, enough = Infinity } = read;
  const name = `sluice-${randomUUID()}`;
  let consumer: ConsumerInfo;
  try {
    consumer = await addConsumer(stream, name, filters, range.first);
  } catch (error) {
    if (isRefusal(error, TOO_MANY_CONSUMERS)) return yield* readByRequests(stream, cover(filters), read);
    if (!isRefusal(error, FILTER_NOT_A_SUBSET)) throw error;
    if (!(await stream.messageFrom(range.first, cover(filters)))) return;
    consumer = await addConsumer(stream, name, [EVERYTHING], range.first);
  }
  const pullAfter = (sequence: number): Promise<Pulled<Item>> | undefined => {
    if (sequence >= range.last) return undefined;
    const pulling = pull(stream, {
      consumer,
      count: Math.min(PULL_SIZE, enough, range.last - sequence),
      take,
    });
    // Nobody waits for it if the reader is closed meanwhile.
    pulling.catch(() => undefined);
    return pulling;
  };
  const deliveredInAll = async (): Promise<number> =>
    (await stream.ask(({ consumers }) => consumers.info(stream.name, name))).delivered.consumer_seq;
  try {
    for (let pulling = pullAfter(range.first - 1), received = 0; pulling;) {
      const { items, delivered } = await pulling;
      const last = items.at(-1);
      received += items.length;
      if (received !== (last ? delivered : await deliveredInAll()))
        throw new SluiceError(SqlState.connectionFailure, 'messages were lost on the way', {
          transient: true,
        });
      // The server fetches the next ones while these are spooled.
      pulling = last && pullAfter(last.sequence);
      yield items.filter(({ sequence }) => sequence >= range.first && sequence <= range.last);
    }
  } finally {
    stream.discardConsumer(name);
  }
}

export function filterConfig(filters: readonly string[]): Partial<ConsumerConfig> {
  if (filters.includes(EVERYTHING)) return {};
  return filters.length === 1 ? { filter_subject: filters[0] } : { filter_subjects: [...filters] };
}

function addConsumer(
  stream: Stream,
  name: string,
  filters: readonly string[],
  first: number,
): Promise<ConsumerInfo> {
  const most = stream.info.config.consumer_limits?.inactive_threshold || Infinity;
  return stream.ask(({ consumers }) =>
    consumers.add(stream.name, {
      ...filterConfig(filters),
      name,
      deliver_policy: 'by_start_sequence',
      opt_start_seq: first,
      ack_policy: 'none',
      inactive_threshold: Math.min(IDLE_NANOSECONDS, most),
      mem_storage: true,
      num_replicas: 1,
    }),
  );
}
