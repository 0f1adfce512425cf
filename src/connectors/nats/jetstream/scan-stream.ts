import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withRetries } from '../../../errors/with-retries.js';
import type { ConnectorContext } from '../../api/context.js';
import type { Top } from '../../api/offers.js';
import type { Part } from '../../api/part.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import { findMetadata, metadataName } from '../metadata.js';
import type { NatsTable } from '../nats-table.js';
import { atMost, common, rangesOf, steps, type Range } from '../pushdown/ranges.js';
import { few, spelled, subjectFilter, type SubjectFilter } from '../pushdown/subject-filter.js';
import { messagePart, type MessageSource } from '../read/message-part.js';
import { cover, hasWildcard } from '../subjects/patterns.js';
import { firstSequence } from './first-sequence.js';
import { readRange } from './read-range.js';
import { Stream } from './stream.js';

const MOST_RANGES = 8;
const MOST_LISTED_SUBJECTS = 10_000;

/** Reads up to the message that is the stream's last now. */
export function scanStream(table: NatsTable, request: ScanRequest, context: ConnectorContext): Promise<Scan> {
  const { columns, predicate, limit, top } = request;
  const filter = subjectFilter(table, predicate);
  return withRetries(async () => {
    const stream = await Stream.open(table.options, context);
    const ranges = await sequenceRanges(table, request, stream);
    const patterns = await narrowed(filter, stream);
    const partOf = (covered: readonly Range[], enough = Infinity): Part => {
      let attempts = 0;
      const read: MessageSource = async function* (take) {
        const current = attempts++ === 0 ? stream : await reopened(stream, table, context);
        let rowCount = 0;
        for (const range of covered) {
          for await (const messages of readRange(current, patterns, { range, take })) {
            if (enough < Infinity) rowCount += messages.filter(({ row }) => row).length;
            yield messages;
          }
          if (rowCount >= enough) return;
        }
      };
      const name = `${stream.name} ${covered[0]?.first}-${covered[0]?.last}`;
      return messagePart(table, columns, name, read, filter.wants);
    };
    const sequences = ranges.map(({ first, last }) => `${first} to ${last}`).join(', ');
    const remoteQuery = `stream ${stream.name}, subjects ${patterns.join(', ') || 'none'}, sequences ${sequences || 'none'}`;
    if (patterns.length === 0 || ranges.length === 0) return { parts: [], remoteQuery };
    const end = top && endOf(top, table);
    if (!end)
      return {
        parts: ranges.flatMap((range) => steps(range, limit)).map((range) => partOf([range])),
        remoteQuery,
      };
    const fromEnd = (end === 'first' ? ranges : ranges.toReversed()).flatMap((range) =>
      steps(range, top.count, end),
    );
    return {
      parts: [partOf(fromEnd, top.count)],
      remoteQuery: `${remoteQuery}, the ${end} ${top.count}`,
      limited: true,
    };
  }, context.signal);
}

/** The end of the stream at which the top lies, if its order is the stream's. */
function endOf({ order: [key, another] }: Top, { options }: NatsTable): keyof Range | undefined {
  // Sluice would take a top that skipped rows have left short for all that there is.
  if (!key || options.on_error === 'skip') return undefined;
  const name = metadataName(key.column);
  if (name !== '_seq' && (name !== '_time' || another)) return undefined;
  return key.descending ? 'last' : 'first';
}

async function sequenceRanges(
  table: NatsTable,
  { columns, predicate }: ScanRequest,
  stream: Stream,
): Promise<Range[]> {
  const whole = { first: await firstSequence(table, stream), last: stream.whole.last };
  const time = findMetadata(columns, '_time');
  // A column with fewer decimals has other values than the messages' times.
  const times = rangesOf(predicate, time && !('limits' in time.type) ? time.name : undefined);
  const byTime = await Promise.all(
    atMost(MOST_RANGES, times).map(async ({ first, last }) => ({
      first: await stream.sequenceAt(first),
      last: (await stream.sequenceAt(last + 1)) - 1,
    })),
  );
  const bySequence = rangesOf(predicate, findMetadata(columns, '_seq')?.name);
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
