import { quoteText } from '../../duckdb-sql/quote.js';
import { MONTHS, namesAt } from '../../types/date-names.js';
import { fieldsOf, parseDatePattern, type DateField } from '../date-pattern.js';
import { dateRegex } from '../date-regex.js';
import { groupsOf, letSql, matches, trimmed } from './value-sql.js';

/** Which comes first in `03/04/2024`. */
export type DateOrder = 'day' | 'month';

/** A date that needs a `DateOrder`. With dots, the day always comes first. */
export const ORDERED_DATE = '(\\d\\d?)[-/](\\d\\d?)[-/]\\d{4}';

const ISO = '\\d{4}-\\d\\d-\\d\\d([ T]\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z?)?';
const FAR = '-?infinity|\\d{4,6}-\\d\\d-\\d\\d( \\(BC\\))?( \\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(\\+00)?)?';
const CLOCK = '([01]?\\d|2[0-3]):([0-5]\\d)(?::([0-5]\\d)(?:[.,](\\d+))?)? ?([AP]M)?';
const ZONE = ' ?(?:Z|UTC|GMT)?([+-](?:0\\d|1[0-5])(?::?[0-5]\\d)?)?';
const PARTS = ['date', 'hour', 'minute', 'second', 'fraction', 'meridiem', 'offset'];
const NAMED_DATES = ['%d %b %Y', '%d %B %Y', '%b %d %Y', '%B %d %Y'];
const CLEAR_DATES = ['%Y %m %d', ...NAMED_DATES, '%a %d %b %Y', '%A %B %d %Y', '%A %d %B %Y'];

/** A TIMESTAMP in UTC from ISO 8601 or another usual spelling, or NULL. */
export function readTimestamp(sql: string, order: DateOrder | undefined): string {
  const words = `regexp_replace(regexp_replace(t.date, '^(\\d{4})(\\d\\d)(\\d\\d)$', '\\1 \\2 \\3'), '[-/., ]+', ' ', 'g')`;
  const [dayFirst, monthFirst] = [`try_strptime(w, '%d %m %Y')`, `try_strptime(w, '%m %d %Y')`];
  const either = `CASE WHEN ${dayFirst} <> ${monthFirst} THEN NULL ELSE coalesce(${dayFirst}, ${monthFirst}) END`;
  const date = `CASE WHEN ${matches('t.date', ORDERED_DATE)} THEN ${order ? { day: dayFirst, month: monthFirst }[order] : either}
    WHEN ${matches('t.date', '\\d\\d?\\. ?\\d\\d?\\. ?\\d{4}')} THEN ${dayFirst}
    WHEN regexp_matches(w, '\\b\\d{4}\\b') THEN try_strptime(w, [${CLEAR_DATES.map(quoteText).join(', ')}]) END`;
  const parts = groupsOf(trimmed(sql), `(.+?)(?:(?:T|,? +)${CLOCK}${ZONE})?`, PARTS);
  const time = timeOfDay((field) => `t."${field}"`);
  const isClock = `t.meridiem = '' OR TRY_CAST(t.hour AS INTEGER) BETWEEN 1 AND 12`;
  const withEra = `regexp_replace(${sql}, '^(\\S+)(.*) BC$', '\\1 (BC)\\2')`;
  return `CASE WHEN ${matches(sql, ISO)} THEN TRY_CAST(${sql} AS TIMESTAMP) ELSE coalesce(
    ${letSql('t', parts, `CASE WHEN ${isClock} THEN ${letSql('w', words, date)} + ${time} END`)},
    CASE WHEN ${matches(withEra, FAR)} THEN TRY_CAST(${withEra} AS TIMESTAMP) END) END`;
}

/** A TIMESTAMP in UTC from a text that follows a Java pattern, or NULL. It agrees with `dateParser`. */
export function readByPattern(sql: string, pattern: string): string {
  const tokens = parseDatePattern(pattern);
  const fields = fieldsOf(tokens);
  const kinds = fields.map(({ kind }) => (kind === 'clock-hour' ? 'hour' : kind));
  const part = (field: DateField, fallback = `''`): string =>
    (kinds as DateField[]).includes(field) ? `t."${field}"` : fallback;
  const year = `${fields.some(({ kind, width }) => kind === 'year' && width === 2) ? `'20' || ` : ''}t.year`;
  const months = namesAt(3, MONTHS).map((name) => quoteText(name.toLowerCase()));
  const month = kinds.includes('month-name')
    ? `list_position([${months.join(', ')}], lower(t."month-name"[:3]))`
    : part('month', '1');
  const first = `TRY_CAST(${year} || '-' || ${month} || '-' || ${part('day', '1')} AS DATE)`;
  const nth = `${first} + (TRY_CAST(t."day-of-year" AS INTEGER) - 1)`;
  const date = kinds.includes('day-of-year')
    ? `CASE WHEN year(${nth}) = year(${first}) THEN ${nth} END`
    : first;
  return letSql('t', groupsOf(sql, dateRegex(tokens), kinds), `${date} + ${timeOfDay(part)}`);
}

/** The INTERVAL from midnight to the time, less its offset. `part` gives each field's text, which may be empty. */
function timeOfDay(part: (field: DateField) => string): string {
  const number = (sql: string): string => `coalesce(TRY_CAST(${sql} AS BIGINT), 0)`;
  const hour = `CASE upper(${part('meridiem')}) WHEN '' THEN ${number(part('hour'))}
    WHEN 'AM' THEN ${number(part('hour'))} % 12 ELSE ${number(part('hour'))} % 12 + 12 END`;
  const hhmm = number(`rpad(replace(${part('offset')}, ':', ''), 5, '0')`);
  const minutes = `(${hour}) * 60 + ${number(part('minute'))} - (${hhmm} // 100 * 60 + ${hhmm} % 100)`;
  const fraction = number(`rpad(${part('fraction')}, 6, '0')`);
  return `to_microseconds(((${minutes}) * 60 + ${number(part('second'))}) * 1000000 + ${fraction})`;
}
