import { MONTHS, namesAt, WEEKDAYS } from '../types/date-names.js';
import type { DateToken, FieldToken } from './date-pattern.js';

const MICROSECONDS = 1_000_000n;
const DAY_MS = 86_400_000;

/** Writes microseconds since 1970, in UTC. What the pattern has no field for is dropped: parse the text to tell. */
export function formatDate(tokens: readonly DateToken[], instant: bigint): string {
  const fraction = ((instant % MICROSECONDS) + MICROSECONDS) % MICROSECONDS;
  const date = new Date(Number((instant - fraction) / 1000n));
  return tokens
    .map((token) => (token.kind === 'literal' ? token.text : fieldText(token, date, fraction)))
    .join('');
}

/** How an offset field spells UTC. */
export function utcOffset({ letter, width }: FieldToken): string {
  if (letter === 'X') return 'Z';
  return (letter === 'x' ? ['+00', '+0000', '+00:00'][width - 1] : undefined) ?? '+0000';
}

function fieldText(token: FieldToken, date: Date, fraction: bigint): string {
  const { kind, width } = token;
  const pad = (value: number | bigint, digits = width): string => String(value).padStart(digits, '0');
  switch (kind) {
    case 'year':
      return width === 2 ? pad(date.getUTCFullYear() % 100) : pad(date.getUTCFullYear(), 4);
    case 'month':
      return pad(date.getUTCMonth() + 1);
    case 'month-name':
      return namesAt(width, MONTHS)[date.getUTCMonth()] ?? '';
    case 'day':
      return pad(date.getUTCDate());
    case 'day-of-year':
      return pad((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY_MS + 1);
    case 'weekday':
      return namesAt(width, WEEKDAYS)[date.getUTCDay()] ?? '';
    case 'hour':
      return pad(date.getUTCHours());
    case 'clock-hour':
      return pad(date.getUTCHours() % 12 || 12);
    case 'meridiem':
      return date.getUTCHours() < 12 ? 'AM' : 'PM';
    case 'minute':
      return pad(date.getUTCMinutes());
    case 'second':
      return pad(date.getUTCSeconds());
    case 'fraction':
      return pad(fraction, 6).padEnd(width, '0').slice(0, width);
    case 'offset':
      return utcOffset(token);
  }
}
