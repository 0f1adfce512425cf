/*
 * Days are counted from 2000-01-01 in the Gregorian calendar, which repeats every 400 years. Year 0 is 1 BC. `Date`
 * alone will not do: it ends in the year 275760, long before PostgreSQL's dates.
 */

const DAYS_PER_CYCLE = 146_097;
const DAYS_PER_FOUR_YEARS = 1461;
const DAYS_FROM_MARCH_OF_YEAR_0 = 730_425;

/** The first day that PostgreSQL knows. */
export const FIRST_DAY = daysOf(-4713, 11, 24);

export function daysOf(year: number, month: number, day: number): number {
  // In years that begin in March the leap day comes last, and the months' lengths follow a formula.
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * years + leapDays + Math.floor((153 * months + 2) / 5) + day - 1 - DAYS_FROM_MARCH_OF_YEAR_0;
}

/** The reverse of `daysOf`, for a whole number of days. */
export function dateOf(days: number): { year: number; month: number; day: number } {
  const cycles = Math.floor((days + DAYS_FROM_MARCH_OF_YEAR_0) / DAYS_PER_CYCLE);
  const ofCycle = (days + DAYS_FROM_MARCH_OF_YEAR_0 - cycles * DAYS_PER_CYCLE) | 0;
  // Counted in quarters of days, the longer century and the longer year both come last.
  const centuries = ((4 * ofCycle + 3) / DAYS_PER_CYCLE) | 0;
  const quarters = ((4 * ofCycle + 3) % DAYS_PER_CYCLE) | 3;
  const years = 400 * cycles + 100 * centuries + ((quarters / DAYS_PER_FOUR_YEARS) | 0);
  const ofYear = (quarters % DAYS_PER_FOUR_YEARS) >> 2;
  const months = ((5 * ofYear + 2) / 153) | 0;
  return {
    year: months < 10 ? years : years + 1,
    month: months < 10 ? months + 3 : months - 9,
    day: ofYear - (((153 * months + 2) / 5) | 0) + 1,
  };
}

/** The ISO date, then `rest`, then the era if it is BC. */
export function formatDay(days: number, rest = ''): string {
  const { year, month, day } = dateOf(days);
  const yearOfEra = String(year > 0 ? year : 1 - year).padStart(4, '0');
  return `${yearOfEra}-${twoDigits(month)}-${twoDigits(day)}${rest}${year > 0 ? '' : ' BC'}`;
}

export function twoDigits(count: number): string {
  return count < 10 ? `0${count}` : String(count);
}
