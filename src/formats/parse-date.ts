import { MONTHS, namesAt } from '../types/date-names.js';
import { fieldsOf, type DateField, type DateToken } from './date-pattern.js';
import { dateRegex } from './date-regex.js';

/** Gives microseconds since 1970, or undefined if there is no such date. A text without an offset is in UTC. */
type DateReader = (text: string) => bigint | undefined;

/** Reads texts that are one date and nothing else. */
export function dateParser(tokens: readonly DateToken[]): DateReader {
  const whole = new RegExp(`^${dateRegex(tokens)}$`, 'i');
  return (text) => {
    const match = whole.exec(text);
    return match ? instantOf(tokens, match.slice(1)) : undefined;
  };
}

/** Reads the first date within a text, preferring one that does not begin or end in the middle of a number. */
export function dateFinder(tokens: readonly DateToken[]): DateReader {
  const source = `(?=${dateRegex(tokens)}`;
  const searches = [`(?<!\\d)${source}(?!\\d))`, `(?<!\\d)${source})`].map((each) => new RegExp(each, 'gi'));
  return (text) => {
    for (const search of searches) {
      for (const match of text.matchAll(search)) {
        const instant = instantOf(tokens, match.slice(1));
        if (instant !== undefined) return instant;
      }
    }
    return undefined;
  };
}

function instantOf(tokens: readonly DateToken[], groups: readonly string[]): bigint | undefined {
  const texts = new Map(fieldsOf(tokens).map(({ kind }, index) => [kind, groups[index]?.toUpperCase()]));
  const number = (field: DateField, fallback: number): number => Number(texts.get(field) ?? fallback);
  const monthName = texts.get('month-name')?.slice(0, 3);
  const namedMonth = namesAt(3, MONTHS).findIndex((name) => name.toUpperCase() === monthName);

  const year = number('year', 0) + (texts.get('year')?.length === 2 ? 2000 : 0);
  const month = namedMonth >= 0 ? namedMonth : number('month', 1) - 1;
  const date = new Date(0);
  date.setUTCFullYear(year, month, number('day', number('day-of-year', 1)));
  if (date.getUTCFullYear() !== year || (texts.has('day') && date.getUTCMonth() !== month)) return undefined;

  const hour = number('hour', (number('clock-hour', 0) % 12) + (texts.get('meridiem') === 'PM' ? 12 : 0));
  date.setUTCHours(
    hour,
    number('minute', 0) - offsetMinutes(texts.get('offset') ?? 'Z'),
    number('second', 0),
  );
  return BigInt(date.getTime()) * 1000n + BigInt((texts.get('fraction') ?? '').padEnd(6, '0').slice(0, 6));
}

function offsetMinutes(offset: string): number {
  const digits = offset.replace(/\D/g, '').padEnd(4, '0');
  return (offset.startsWith('-') ? -1 : 1) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}
