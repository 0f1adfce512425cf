import { quoteText } from '../../../duckdb-sql/quote.js';
import { raise } from '../../../duckdb-sql/raise.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { DateKeyword } from './date-template.js';

/** The SQL for one keyword of `to_char`. */
export interface Writer {
  readonly write: (isPadded: boolean) => string;
  /** A name follows the letter case of its keyword, and a number may be an ordinal. */
  readonly kind: 'name' | 'number' | 'other';
}

export type Writers = Record<DateKeyword, Writer>;

export interface ZoneSql {
  /** Seconds east of Greenwich. */
  readonly offset: string;
  readonly abbreviation: string;
}

export const ROMAN_MONTHS = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'];

/** `x` is the SQL of a local timestamp, which may be repeated. */
export function timestampWriters(x: string, { offset, abbreviation }: ZoneSql): Writers {
  const ofEra = (year: string): string => `abs(pg.year_without_zero(${year}))`;
  const era = (before: string, after: string): Writer =>
    name(`CASE WHEN year(${x}) > 0 THEN '${after}' ELSE '${before}' END`);
  const sign = `CASE WHEN ${offset} < 0 THEN '-' ELSE '+' END`;
  const offsetHours = number(`abs(${offset}) // 3600`, 2);
  const offsetMinutes = number(`abs(${offset}) // 60 % 60`, 2).write(true);
  const isoYear = yearWriters(ofEra(`isoyear(${x})`));
  return {
    ...commonWriters(x, ofEra(`year(${x})`), `dayofyear(${x})`),
    ...{ AD: era('BC', 'AD'), BC: era('BC', 'AD'), 'A.D.': era('B.C.', 'A.D.'), 'B.C.': era('B.C.', 'A.D.') },
    CC: signed(`century(${x})`, 2),
    ...{ IYYY: isoYear.YYYY, IYY: isoYear.YYY, IY: isoYear.YY, I: isoYear.Y },
    MONTH: name(`monthname(${x})`, 9),
    MON: name(`strftime(${x}, '%b')`),
    RM: romanMonth(`month(${x})`),
    DAY: name(`dayname(${x})`, 9),
    DY: name(`strftime(${x}, '%a')`),
    D: number(`dayofweek(${x}) + 1`),
    ID: number(`isodow(${x})`),
    IDDD: number(`(week(${x}) - 1) * 7 + isodow(${x})`, 3),
    IW: number(`week(${x})`, 2),
    J: number(`CAST(julian(CAST(${x} AS DATE)) AS BIGINT)`),
    TZ: name(abbreviation),
    TZH: other(`${sign} || ${offsetHours.write(true)}`),
    TZM: other(offsetMinutes),
    OF: {
      kind: 'other',
      write: (isPadded) =>
        `${sign} || ${offsetHours.write(isPadded)} || CASE WHEN ${offset} % 3600 = 0 THEN '' ELSE ':' || ${offsetMinutes} END`,
    },
  } as Writers;
}

export function intervalWriters(x: string): Writers {
  const refusing = (code: string, message: string, keywords: DateKeyword[]): Partial<Writers> =>
    Object.fromEntries(keywords.map((keyword) => [keyword, other(raise(code, quoteText(message)))]));
  const month = `CASE WHEN month(${x}) > 0 THEN month(${x}) WHEN month(${x}) < 0 THEN month(${x}) + 13 WHEN year(${x}) > 0 THEN 12 WHEN year(${x}) < 0 THEN 1 END`;
  return {
    ...commonWriters(x, `year(${x})`, `(pg.interval_months(${x}) * 30 + day(${x}))`),
    CC: signed(`year(${x}) // 100`, 2),
    RM: romanMonth(month),
    // prettier-ignore
    ...refusing(SqlState.invalidDatetimeFormat, 'invalid format specification for an interval value', [
      'AD', 'BC', 'A.D.', 'B.C.', 'MONTH', 'MON', 'DAY', 'DY', 'D', 'ID', 'TZ', 'TZH', 'TZM', 'OF',
    ]),
    // prettier-ignore
    ...refusing(SqlState.featureNotSupported, 'ISO and Julian fields of an interval are not supported', [
      'IYYY', 'IYY', 'IY', 'I', 'IDDD', 'IW', 'J',
    ]),
  } as Writers;
}

function commonWriters(x: string, year: string, dayOfYear: string): Partial<Writers> {
  const half = (before: string, after: string): Writer =>
    name(`CASE WHEN hour(${x}) % 24 < 12 THEN '${before}' ELSE '${after}' END`);
  const hour12 = signed(`coalesce(nullif(hour(${x}) % 12, 0), 12)`, 2, `hour(${x})`);
  const secondOfDay = number(`hour(${x}) * 3600 + minute(${x}) * 60 + second(${x})`);
  const fraction = (digits: number): Writer => {
    const { write } = number(`microsecond(${x}) % 1000000 // ${10 ** (6 - digits)}`, digits);
    return { kind: 'number', write: () => write(true) };
  };
  return {
    ...yearWriters(year),
    'Y,YYY': { kind: 'number', write: () => `printf('%d,%03d', ${year} // 1000, ${year} % 1000)` },
    Q: number(`(nullif(month(${x}), 0) - 1) // 3 + 1`),
    MM: signed(`month(${x})`, 2),
    WW: number(`(${dayOfYear} - 1) // 7 + 1`, 2),
    W: number(`(day(${x}) - 1) // 7 + 1`),
    DDD: number(dayOfYear, 3),
    DD: number(`day(${x})`, 2),
    ...{
      AM: half('AM', 'PM'),
      PM: half('AM', 'PM'),
      'A.M.': half('A.M.', 'P.M.'),
      'P.M.': half('A.M.', 'P.M.'),
    },
    ...{ HH: hour12, HH12: hour12, HH24: signed(`hour(${x})`, 2) },
    MI: signed(`minute(${x})`, 2),
    SS: signed(`second(${x})`, 2),
    ...{ SSSS: secondOfDay, SSSSS: secondOfDay, MS: fraction(3), US: fraction(6) },
    ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, fraction(digits)])),
    FX: other("''"),
  };
}

function yearWriters(year: string): Pick<Writers, 'YYYY' | 'YYY' | 'YY' | 'Y'> {
  const last = (digits: number): Writer => signed(`${year} % ${10 ** digits}`, digits, year);
  return { YYYY: signed(year, 4), YYY: last(3), YY: last(2), Y: number(`${year} % 10`) };
}

function number(sql: string, width = 0): Writer {
  return {
    kind: 'number',
    write: (isPadded) => (isPadded && width ? `printf('%0${width}d', ${sql})` : `CAST(${sql} AS VARCHAR)`),
  };
}

/** A minus sign does not take the place of a digit. */
function signed(sql: string, width: number, signOf = sql): Writer {
  const padded = `CASE WHEN ${signOf} < 0 THEN ${number(sql, width + 1).write(true)} ELSE ${number(sql, width).write(true)} END`;
  return { kind: 'number', write: (isPadded) => (isPadded ? padded : number(sql).write(false)) };
}

function name(sql: string, width = 0): Writer {
  return { kind: 'name', write: (isPadded) => (isPadded && width ? `rpad(${sql}, ${width}, ' ')` : sql) };
}

function romanMonth(month: string): Writer {
  return name(`[${ROMAN_MONTHS.map(quoteText).join(', ')}][${month}]`, 4);
}

function other(sql: string): Writer {
  return { kind: 'other', write: () => sql };
}
