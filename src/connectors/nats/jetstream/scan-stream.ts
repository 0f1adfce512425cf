import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withRetries } from '../../../errors/with-retries.js';
import type { ConnectorContext } from '../../api/context.js';
import type { Predicate } from '../../api/predicate.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import type { Message } from '../client/message.js';
import { findMetadata } from '../metadata.js';
import type { NatsTable } from '../nats-table.js';
import { atMost, common, rangesOf, steps, type Range } from '../pushdown/ranges.js';
import { few, spelled, subjectFilter, type SubjectFilter } from '../pushdown/subject-filter.js';
import { messagePart } from '../read/message-part.js';
import { cover, hasWildcard } from '../subjects/patterns.js';
import { firstSequence } from './first-sequence.js';
import { readRange } from './read-range.js';
import { Stream } from './stream.js';

const MOST_RANGES = 8;
const MOST_LISTED_SUBJECTS = 10_000;

/** Reads up to the message that is the stream's last now. */
export function scanStream(table: NatsTable, request: ScanRequest, context: ConnectorContext): Promise<Scan> {
  const { columns, predicate, limit } = request;
  const filter = subjectFilter(table, predicate);
  return withRetries(async () => {
    const stream = await Stream.open(table.options, context);
    const ranges = await sequenceRanges(table, predicate, stream);
    const patterns = await narrowed(filter, stream);
    const partOf = (range: Range) => {
      let attempts = 0;
      async function* read(): AsyncGenerator<readonly Message[]> {
        yield* readRange(attempts++ === 0 ? stream : await reopened(stream, table, context), patterns, range);
      }
      return messagePart(table, columns, `${stream.name} ${range.first}-${range.last}`, read, filter.wants);
    };
    const sequences = ranges.map(({ first, last }) => `${first} to ${last}`).join(', ');
    return {
      parts: patterns.length > 0 ? ranges.flatMap((range) => steps(range, limit)).map(partOf) : [],
      remoteQuery: `stream ${stream.name}, subjects ${patterns.join(', ') || 'none'}, sequences ${sequences || 'none'}`,
    };
  }, context.signal);
}

async function sequenceRanges(table: NatsTable, predicate: Predicate, stream: Stream): Promise<Range[]> {
  const whole = { first: await firstSequence(table, stream), last: stream.whole.last };
  const time = findMetadata(table.columns, '_time');
  // A column with fewer decimals has other values than the messages' times.
  const times = rangesOf(predicate, time && !('limits' in time.type) ? time.name : undefined);
  const byTime = await Promise.all(
    atMost(MOST_RANGES, times).map(async ({ first, last }) => ({
      first: await stream.sequenceAt(first),
      last: (await stream.sequenceAt(last + 1)) - 1,
    })),
  );
  const bySequence = rangesOf(predicate, findMetadata(table.columns, '_seq')?.name);
  return atMost(MOST_RANGES, common(common(bySequence, [whole]), byTime));
}

/** Where a wildcard cannot say what is wanted, as for `LIKE '%.eu'`, the stream's list of its subjects can. */
async function narrowed(
  { patterns, wants, isExact }: SubjectFilter,
  stream: Stream,
): Promise<readonly string[]> {
  if (isExact || !patterns.some(hasWildcard) || (stream.info.state.num_subjects ?? 0) > MOST_LISTED_SUBJECTS)
    return patterns;
  const { state } = await stream.ask(({ streams }) =>
    streams.info(stream.name, { subjects_filter: cover(patterns) }),
  );
  const listed = Object.keys(state.subjects ?? {});
  const wanted = listed.filter(wants);
  return wanted.length < listed.length ? few(wanted.flatMap(spelled)) : patterns;
}

async function reopened(earlier: Stream, table: NatsTable, context: ConnectorContext): Promise<Stream> {
  const stream = await Stream.open(table.options, context);
  if (stream.info.created === earlier.info.created && stream.whole.last >= earlier.whole.last) return stream;
  throw new SluiceError(
    SqlState.serializationFailure,
    `the stream "${stream.name}" was replaced while it was read`,
  );
}
