import type { Changes, ChangesRequest, StreamStart } from '../../api/changes.js';
import type { ConnectorContext } from '../../api/context.js';
import { WHOLE } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { batchOf, DEFAULT_BATCH_SIZE, reportLoss } from '../read/batch-of.js';
import { readPatterns } from '../subjects/read-patterns.js';
import { firstSequence } from './first-sequence.js';
import { readAtMost } from './read-at-most.js';
import { readRange } from './read-range.js';
import { sharedChanges } from './shared-changes.js';
import { microsecondsOf } from './start-point.js';
import { Stream } from './stream.js';

interface Position {
  /** The first sequence that has not been read. */
  readonly next: number;
  /** When the stream was made. */
  readonly created: string;
  /** The time of its last message then, in microseconds. */
  readonly seen: number;
}

interface Resumption {
  readonly first: number;
  readonly loss?: string;
}

export async function streamChanges(
  table: NatsTable,
  request: ChangesRequest,
  context: ConnectorContext,
): Promise<Changes> {
  const { options } = table;
  const patterns = readPatterns(table.subjects);
  const stream = await Stream.open(options, context);
  const start = (): Promise<number> => startSequence(table, request.start, stream);
  if (options.durable ?? options.queue) return sharedChanges(table, stream, request, start, context);

  const stored = JSON.parse(request.position ?? '{}') as Position | { next: undefined };
  const { first, loss }: Resumption =
    stored.next === undefined ? { first: await start() } : resume(stored, table, stream);
  let warning = loss && reportLoss(table, loss);
  const { last } = stream.whole;
  const size = options.max_in_flight ?? DEFAULT_BATCH_SIZE;
  const unread = readRange(stream, patterns, { range: { first, last }, take: WHOLE, enough: size });
  const { messages, isAll } = await readAtMost(unread, size);
  const next = isAll ? Math.max(first, last + 1) : (messages.at(-1)?.sequence ?? 0) + 1;

  // Retention may have overtaken the read itself.
  if (stored.next !== undefined && messages.length < next - first) {
    const kept = Math.min(next, (await Stream.open(options, context)).whole.first);
    const read = messages.filter(({ sequence }) => sequence < kept).length;
    if (kept - first > read) warning = reportLoss(table, removal(first, kept, stream));
  }
  const { created, state } = stream.info;
  const position: Position = { next, created, seen: microsecondsOf(state.last_ts) };
  const lag = Math.max(0, last + 1 - next);
  return { ...batchOf(table, stream.name, messages, JSON.stringify(position), lag), warning };
}

/** The later of where the table begins and where the stream is to. */
async function startSequence(table: NatsTable, start: StreamStart, stream: Stream): Promise<number> {
  const own = await firstSequence(table, stream);
  if (start.kind === 'time') return Math.max(own, await stream.sequenceAt(1000 * start.time.getTime()));
  return start.kind === 'now' ? Math.max(own, stream.whole.last + 1) : own;
}

function resume({ next, created, seen }: Position, table: NatsTable, stream: Stream): Resumption {
  const { first, last } = stream.whole;
  // Server 2.9 gives a stream a new date at the restart after a change. It then still has older messages, or none of their numbers.
  const goesOn = first >= next || (first <= last && microsecondsOf(stream.info.state.first_ts) <= seen);
  const isAhead = next > last + 1 && table.options.start_at?.kind !== 'sequence';
  if ((created !== stream.info.created && !goesOn) || isAhead)
    return {
      first,
      loss: `the stream "${stream.name}" was made anew after sequence ${next - 1} had been read`,
    };
  return first > next ? { first, loss: removal(next, first, stream) } : { first: next };
}

function removal(next: number, first: number, { name }: Stream): string {
  return `the stream "${name}" has dropped sequences ${next} to ${first - 1} before they were read`;
}
