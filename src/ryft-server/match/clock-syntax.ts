import { encodeUtf8, regexLiteral } from '../byte-text.js';
import type { ClockExpression } from '../query/query.js';
import type { Readings } from '../readings.js';
import type { ValueSyntax } from './range-matcher.js';

interface Part {
  /** What one step of this part adds to the number that values are ordered by. */
  readonly weight: number;
  readonly lowest: number;
  readonly highest: number;
}

const PARTS: Readonly<Record<ClockExpression['kind'], Readonly<Record<string, Part>>>> = {
  DATE: {
    YYYY: { weight: 1e4, lowest: 0, highest: 9999 },
    YY: { weight: 1e4, lowest: 0, highest: 99 },
    MM: { weight: 100, lowest: 1, highest: 12 },
    DD: { weight: 1, lowest: 1, highest: 31 },
  },
  TIME: {
    HH: { weight: 1e6, lowest: 0, highest: 23 },
    MM: { weight: 1e4, lowest: 0, highest: 59 },
    SS: { weight: 100, lowest: 0, highest: 59 },
    ss: { weight: 1, lowest: 0, highest: 99 },
  },
};
const FIRST_YEAR_OF_LAST_CENTURY = 69;

/** Dates or times in one layout. Values in the data must be plausible; bounds need not be. */
export function clockSyntax({ kind, range }: ClockExpression, readings: Readings): ValueSyntax<number> {
  const names: string[] = range.placeholder.match(/[YMDHSs]+/g) ?? [];
  const parts = names.flatMap((name) => PARTS[kind][name] ?? []);
  const separator = regexLiteral(encodeUtf8(range.placeholder.replace(/[YMDHSs]/g, '').charAt(0)));
  const shortYearIndex = readings.pivotsCentury ? names.indexOf('YY') : -1;
  const digits = names.map((name) =>
    readings.acceptsUnpaddedDates && /^[MDHS]/.test(name) ? '(\\d{1,2})' : `(\\d{${name.length}})`,
  );
  const neighbour = readings.findsDatesInTimestamps ? '\\d' : '[\\dA-Za-z]';

  const ordinal = (numbers: readonly number[]): number =>
    parts.reduce((sum, { weight }, index) => {
      const number = numbers[index] ?? 0;
      const century = index === shortYearIndex && number < FIRST_YEAR_OF_LAST_CENTURY ? 100 : 0;
      return sum + (number + century) * weight;
    }, 0);

  return {
    token: new RegExp(`(?<!${neighbour})${digits.join(separator)}(?!${neighbour})`, 'g'),
    read(token) {
      const numbers = token.slice(1).map(Number);
      const isPlausible = parts.every(({ lowest, highest }, index) => {
        const number = numbers[index] ?? 0;
        return number >= lowest && number <= highest;
      });
      return isPlausible ? ordinal(numbers) : undefined;
    },
    readBound: (text) => ordinal(text.split(/\D/).map(Number)),
    compare: (left, right) => left - right,
  };
}
