import { MONTHS, WEEKDAYS } from '../../../../types/date-names.js';

const MONTH_NUMBERS = new Map([
  ...MONTHS.flatMap((name, index) => spellings(name).map((word) => [word, index + 1] as const)),
  ['sept', 9],
]);

const WEEKDAY_NAMES = new Set([...WEEKDAYS.flatMap(spellings), 'tues', 'weds', 'thur', 'thurs']);

const OTHERS = new Set(
  'ad allballs am at bc d dow doy dst epoch h infinity isodow isoyear j jd julian m mm now on pm s t today tomorrow y yesterday'.split(
    ' ',
  ),
);

export function monthNamed(word: string): number | undefined {
  return MONTH_NUMBERS.get(word);
}

export function isWeekday(word: string): boolean {
  return WEEKDAY_NAMES.has(word);
}

export function isKeyword(word: string): boolean {
  return MONTH_NUMBERS.has(word) || WEEKDAY_NAMES.has(word) || OTHERS.has(word);
}

function spellings(name: string): string[] {
  return [name.toLowerCase(), name.slice(0, 3).toLowerCase()];
}
