/** The units of time, from the smallest, each with the other words that PostgreSQL takes for it. */
const SPELLINGS = {
  microsecond: 'us usec usecs usecond useconds',
  millisecond: 'ms msec msecs msecond mseconds',
  second: 's sec secs seconds',
  minute: 'm min mins minutes',
  hour: 'h hr hrs hours',
  day: 'd days',
  week: 'w weeks',
  month: 'mon mons months',
  quarter: 'qtr',
  year: 'y yr yrs years',
  decade: 'dec decs decades',
  century: 'c cent centuries',
  millennium: 'mil mils millennia',
  timezone: '',
  timezone_hour: '',
  timezone_minute: '',
  epoch: '',
  dow: '',
  isodow: '',
  doy: '',
  isoyear: '',
  julian: 'j jd',
};

export type Unit = keyof typeof SPELLINGS;

/** PostgreSQL looks no further into a word, which is how it takes `microseconds` and `millenniums`. */
export const SIGNIFICANT_LETTERS = 10;

export const UNITS = Object.keys(SPELLINGS) as Unit[];

export function spellingsOf(unit: Unit): string[] {
  return [unit.slice(0, SIGNIFICANT_LETTERS), ...SPELLINGS[unit].split(' ').filter(Boolean)];
}

const BY_SPELLING = new Map(UNITS.flatMap((unit) => spellingsOf(unit).map((word) => [word, unit] as const)));

export function unitNamed(word: string): Unit | undefined {
  return BY_SPELLING.get(word.toLowerCase().slice(0, SIGNIFICANT_LETTERS));
}
