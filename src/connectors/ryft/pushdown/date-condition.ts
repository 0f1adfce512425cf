import { parseDatePattern, type DateToken } from '../../../formats/date-pattern.js';
import { formatDate } from '../../../formats/format-date.js';
import { DAY } from '../../../types/instants.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Constant } from '../../api/predicate.js';
import { anyCharacters, exact } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import { anyPrimitive, limitsBetween, type Bounds, type Condition } from './condition.js';

const FIRST_INSTANT = BigInt(Date.parse('0001-01-01T00:00:00Z')) * 1000n;
const LAST_INSTANT = BigInt(Date.parse('9999-12-31T23:59:59Z')) * 1000n;
const LAYOUT = /^(?:YYYY([-/.])MM\1DD|DD([-/.])MM\2YYYY|MM([-/.])DD\3YYYY)$/;
const LAYOUT_LETTERS: Partial<Record<DateToken['kind'], string>> = { year: 'Y', month: 'M', day: 'D' };
const CLOCK = 'HH:MM:SS';

/** Only the day is searched for, as the engine knows neither time zones nor AM and PM. */
export function dateCondition(
  { least, most }: Bounds,
  type: SqlType,
  format: RecordFormat,
  pattern: string | undefined,
): Condition | undefined {
  const tokens = parseDatePattern(pattern ?? 'yyyy-MM-dd');
  const date = searchableDate(tokens);
  if (!date) return undefined;

  const mayShift = type.kind === 'timestamptz' || tokens.some(({ kind }) => kind === 'offset');
  const day = (bound: Constant | undefined, outward: bigint): string | undefined => {
    if (bound?.kind !== 'instant') return undefined;
    const instant = bound.value + (mayShift ? outward * DAY : 0n);
    return instant >= FIRST_INSTANT && instant <= LAST_INSTANT ? formatDate(date, instant) : undefined;
  };
  const limits = limitsBetween(day(least, -1n), day(most, 1n));
  if (limits.length === 0) return undefined;

  // The engine may not see a date that touches the T of an ISO timestamp, or whose slashes JSON has escaped.
  const layout = layoutOf(date);
  return anyPrimitive([
    { kind: 'date', format: layout, limits },
    ...(pattern === undefined && type.kind !== 'date' ? [exact('T')] : []),
    ...(format === 'json' && layout.includes('/') ? [exact('\\/')] : []),
  ]);
}

/** For a column of type `time`. One with a fraction of a second is fetched whatever the bounds. */
export function timeCondition({ least, most }: Bounds): Condition | undefined {
  const clock = (bound: Constant | undefined): string | undefined =>
    bound?.kind === 'text' && bound.value < '24' ? bound.value.slice(0, CLOCK.length) : undefined;
  const limits = limitsBetween(clock(least), clock(most));
  if (limits.length === 0) return undefined;
  return anyPrimitive([{ kind: 'time', format: CLOCK, limits }, anyCharacters(CLOCK.length + 1)]);
}

/** The five tokens of a date in one of the engine's layouts, if spaces set it apart from the rest of the pattern. */
function searchableDate(tokens: readonly DateToken[]): readonly DateToken[] | undefined {
  const start = tokens.findIndex(({ kind }) => kind in LAYOUT_LETTERS);
  const date = tokens.slice(start, start + 5);
  const isApart = (neighbour: DateToken | undefined, edge: RegExp): boolean =>
    neighbour === undefined || (neighbour.kind === 'literal' && edge.test(neighbour.text));
  return LAYOUT.test(layoutOf(date)) && isApart(tokens[start - 1], / $/) && isApart(tokens[start + 5], /^ /)
    ? date
    : undefined;
}

function layoutOf(tokens: readonly DateToken[]): string {
  const spell = (token: DateToken): string =>
    token.kind === 'literal' ? token.text : (LAYOUT_LETTERS[token.kind] ?? '?').repeat(token.width);
  return tokens.map(spell).join('');
}
