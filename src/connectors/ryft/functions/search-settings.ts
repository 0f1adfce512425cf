import { optional, withDefault, type OptionsOf } from '../../api/option-schema.js';
import { flag, integer, oneOf } from '../../api/option-values.js';

const MOST_WIDTH = 65_535;

export const searchSettings = {
  mode: optional(
    oneOf('es', 'fhs', 'feds', 'pcre2'),
    'Exact, Hamming, edit distance or a regular expression.',
  ),
  fuzziness: withDefault(integer(0, 255), '0', 'The greatest distance. Without a mode it is Hamming.'),
  case_sensitive: withDefault(flag, 'false', 'Whether letter case counts.'),
  reduce: withDefault(flag, 'true', 'Whether overlapping matches by edit distance collapse into one.'),
  surrounding: withDefault(surrounding, '0', 'How many bytes to return on each side of a match, or "line".'),
  nodes: optional(integer(1, 4), "How many of the appliance's hardware units to use."),
  format: withDefault(oneOf('utf8', 'raw', 'null', 'xml', 'json', 'csv'), 'utf8', 'How to give the data.'),
  fields: optional(names, 'The fields of a record to keep, separated by commas.'),
};

export type SearchSettings = OptionsOf<typeof searchSettings>;

function surrounding(value: string): number | 'line' {
  if (value.toLowerCase() === 'line') return 'line';
  if (/^\d+$/.test(value) && Number(value) <= MOST_WIDTH) return Number(value);
  throw new Error(`must be "line" or a whole number from 0 to ${MOST_WIDTH}`);
}

function names(value: string): readonly string[] {
  return value.split(',').map((name) => name.trim());
}
