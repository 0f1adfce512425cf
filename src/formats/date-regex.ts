import { MONTHS, namesAt, WEEKDAYS } from '../types/date-names.js';
import type { DateToken, FieldToken } from './date-pattern.js';
import { escapeRegex } from './escape-regex.js';

/**
 * A regular expression, for JavaScript and RE2 alike, with one group for each field of the pattern. It is meant to be
 * matched whatever the letter case. It bounds the time of day; whether the day exists is left to the caller.
 */
export function dateRegex(tokens: readonly DateToken[]): string {
  const source = (token: DateToken): string =>
    token.kind === 'literal' ? escapeRegex(token.text) : `(${fieldRegex(token)})`;
  return tokens.map(source).join('');
}

function fieldRegex({ kind, width }: FieldToken): string {
  const zero = width === 1 ? '0?' : '0';
  switch (kind) {
    case 'year':
      return width === 2 ? '\\d{2}' : '\\d{4}';
    case 'month':
    case 'clock-hour':
      return `1[0-2]|${zero}[1-9]`;
    case 'month-name':
      return namesAt(width, MONTHS).join('|');
    case 'day':
      return `3[01]|[12]\\d|${zero}[1-9]`;
    case 'day-of-year':
      return `\\d{${width},3}`;
    case 'weekday':
      return namesAt(width, WEEKDAYS).join('|');
    case 'hour':
      return `2[0-3]|1\\d|${zero}\\d`;
    case 'meridiem':
      return 'AM|PM';
    case 'minute':
    case 'second':
      return `[1-5]\\d|${zero}\\d`;
    case 'fraction':
      return `\\d{1,${width}}`;
    case 'offset':
      return 'Z|[+-](?:0\\d|1[0-5])(?::?[0-5]\\d)?';
  }
}
