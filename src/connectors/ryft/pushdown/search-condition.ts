import { separatorOf } from '../../../search/clock-scale.js';
import { literalRegex } from '../../../search/scale.js';
import type { Limit, RangeSearch, Search, TextSearch } from '../../../search/search.js';
import type { Primitive } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import { anyPrimitive, MOST_DIGITS, MOST_PATTERN_BYTES, type Condition } from './condition.js';
import { looserRegex } from './looser-regex.js';
import { textCondition } from './text-condition.js';

/** What shows that a field's stored bytes may not be its characters, one for one. */
const NOT_PLAIN: Record<RecordFormat, string> = {
  xml: String.raw`[^\t\n -~]|&|<[!?]`,
  json: String.raw`[^\t\n\r -~]|\\`,
  csv: String.raw`[^\t\n\r -~]`,
};

/**
 * The engine's primitive agrees with the SQL function on plain ASCII. How it treats the rest is not known, so a regular
 * expression fetches every record in which the two could differ.
 */
export function searchCondition(search: Search, format: RecordFormat): Condition | undefined {
  if ('needle' in search && search.distance === 0)
    return textCondition([search.needle], !search.caseSensitive, format);
  const primitive = primitiveOf(search);
  const pattern = [NOT_PLAIN[format], ...doubtsAbout(search)].join('|');
  return primitive && anyPrimitive([primitive, { kind: 'regex', pattern }]);
}

function primitiveOf(search: Search): Primitive | undefined {
  if ('needle' in search) return fuzzyPrimitive(search);
  if ('limits' in search) {
    const limits = search.limits.filter((limit) => isSafe(limit, search));
    return limits.length > 0 ? { ...search, limits } : undefined;
  }
  const pattern = looserRegex(search.pattern);
  return pattern === undefined ? undefined : { kind: 'regex', pattern };
}

/** Any piece of the needle is found within the same distance. */
function fuzzyPrimitive({ kind, needle, distance, caseSensitive }: TextSearch): Primitive | undefined {
  const longest = needle.split(/[^ -~]/).reduce((best, run) => (run.length > best.length ? run : best));
  const piece = longest.slice(0, Math.max(0, MOST_PATTERN_BYTES - (kind === 'edit' ? distance : 0)));
  return piece.length > distance ? { kind, pattern: [piece], distance, caseSensitive } : undefined;
}

function isSafe({ operator, value }: Limit, search: RangeSearch): boolean {
  // In which century the engine puts a year of two digits is not known, nor how it reads a bound's decimal comma.
  if (search.kind === 'date') return search.format.includes('YYYY') || operator === '=' || operator === '<>';
  if (!('decimal' in search)) return true;
  return value.length <= MOST_DIGITS && (search.decimal === '.' || !value.includes('.'));
}

/** The engine may not see a date or time that touches a letter, and it misreads a long number. */
function doubtsAbout(search: Search): string[] {
  if ('format' in search) {
    const mark = literalRegex(separatorOf(search.format));
    return [String.raw`[A-Za-z]\d+${mark}\d`, String.raw`\d${mark}\d+[A-Za-z]`];
  }
  if (!('decimal' in search)) return [];
  const marks = literalRegex((search.separator + search.decimal).replace(/[^ -~]/gu, ''));
  return [String.raw`[\d${marks}]{${MOST_DIGITS + 1}}`, String.raw`\d[eE][+-]?\d{3}`];
}
