import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withRetries } from '../../../errors/with-retries.js';
import type { Changes, ChangesRequest, StreamStart } from '../../api/changes.js';
import type { ConnectorContext } from '../../api/context.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import { findMetadata } from '../metadata.js';
import type { NatsTable } from '../nats-table.js';
import { atMost, common, rangesOf, steps } from '../pushdown/ranges.js';
import { subjectFilter } from '../pushdown/subject-filter.js';
import { batchOf, DEFAULT_BATCH_SIZE, reportLoss } from '../read/batch-of.js';
import { inChunks, messagePart } from '../read/message-part.js';
import { readPatterns } from '../subjects/read-patterns.js';
import { Subscriber } from './subscriber.js';

interface Position {
  /** The subscriber's id. */
  readonly window: string;
  /** The first sequence that has not been read. */
  readonly arrival: number;
}

export async function scanWindow(
  table: NatsTable,
  { columns, predicate, limit }: ScanRequest,
  context: ConnectorContext,
): Promise<Scan> {
  const subscriber = subscriberOf(table, context);
  await withRetries(() => subscriber.catchUp(context.signal), context.signal);
  const { window } = subscriber;
  const whole = { first: window.dropped + 1, last: window.nextSequence - 1 };
  const ranges = atMost(1, common(rangesOf(predicate, findMetadata(table.columns, '_seq')?.name), [whole]));
  const { wants } = subjectFilter(table, predicate);
  return {
    parts: ranges
      .flatMap((range) => steps(range, limit))
      .map(({ first, last }) =>
        messagePart(
          table,
          columns,
          `window ${first}-${last}`,
          inChunks(window.from(first, last - first + 1)),
          wants,
        ),
      ),
    remoteQuery: `the window of ${readPatterns(table.subjects).join(', ')}: ${window.count} kept, ${window.dropped} dropped`,
  };
}

export async function windowChanges(
  table: NatsTable,
  request: ChangesRequest,
  context: ConnectorContext,
): Promise<Changes> {
  const subscriber = subscriberOf(table, context);
  const { id, window } = subscriber;
  const stored = JSON.parse(request.position ?? '{}') as Partial<Position>;
  const unread = (): number =>
    request.position === undefined
      ? startSequence(request.start, subscriber)
      : stored.window === id
        ? (stored.arrival ?? 1)
        : 1;
  // What came before the connection broke is delivered all the same.
  await subscriber.catchUp(context.signal).catch((error: unknown) => {
    if (Math.max(unread(), window.dropped + 1) === window.nextSequence) throw error;
  });
  const first = Math.max(unread(), window.dropped + 1);
  const loss =
    first > unread()
      ? `messages ${unread()} to ${first - 1} fell out of the window before they were read`
      : stored.window !== undefined && stored.window !== id
        ? 'the window began anew, and what came in between is lost'
        : undefined;
  const warning = loss && reportLoss(table, loss);
  const messages = window.from(first, table.options.max_in_flight ?? DEFAULT_BATCH_SIZE);
  const position: Position = { window: id, arrival: first + messages.length };
  const lag = window.nextSequence - position.arrival;
  return { ...batchOf(table, 'window', messages, JSON.stringify(position), lag), warning };
}

function startSequence(start: StreamStart, { window }: Subscriber): number {
  if (start.kind === 'beginning') return window.dropped + 1;
  const least = start.kind === 'time' ? 1000 * start.time.getTime() : Infinity;
  return window.from(1).find(({ time }) => time >= least)?.sequence ?? window.nextSequence;
}

function subscriberOf({ subjects, options, registration }: NatsTable, context: ConnectorContext): Subscriber {
  readPatterns(subjects);
  const listener = registration && context.listenerOf(registration);
  if (listener instanceof Subscriber) return listener;
  const hint =
    options.window_messages === 0
      ? 'Its option "window_messages" is 0.'
      : 'It has been altered meanwhile, its owner lacks a login, or no server is running.';
  throw new SluiceError(SqlState.objectNotInPrerequisiteState, 'the table does not listen', { hint });
}
