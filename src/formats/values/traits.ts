import { IP_ADDRESS, PLAIN_NUMBERS, type NumberStyle } from './number-style.js';
import { plainNumber } from './read-number.js';
import { readValue, type Spelling } from './read-value.js';
import { letSql, matches, trimmed } from './value-sql.js';

/** What a text can be. A field's traits are those of all its values together. */
export const Trait = {
  text: 1,
  bool: 2,
  integer: 4,
  /** A whole number past 64 bits. */
  hugeInteger: 8,
  fraction: 16,
  /** Written as programs write doubles. */
  float: 32,
  /** It has more digits than a double keeps. */
  precise: 64,
  /** It has more digits on one side of the point than a bare `numeric` keeps. */
  wide: 128,
  date: 256,
  timestamp: 512,
  zoned: 1024,
  /** A JSON object or array. */
  nested: 2048,
} as const;

/** The traits of the text `v`. */
export function traitSql(numbers: NumberStyle | undefined, spelling: Spelling): string {
  const style = { ...(numbers ?? PLAIN_NUMBERS), isCertain: true };
  // Leading zeros, a plus and spaces mark codes and telephone numbers, which must keep their spelling.
  const isCode = matches(
    trimmed('v'),
    `-?0\\d.*|\\+[\\d ]+|\\d+( \\d+){2,}|\\d+[eE]\\d+|\\d+\\.|${IP_ADDRESS}`,
  );
  // A pattern such as yyyyMMdd makes dates of what would be numbers.
  const [early, late] = hasPattern(spelling)
    ? [instantCase('v', spelling), '']
    : ['', instantCase('v', spelling)];
  return `CASE ${early}
    WHEN ${matches('v', '0|-?[1-9]\\d{0,14}')} THEN ${Trait.integer}
    WHEN ${matches('v', `-?(0|[1-9]\\d{0,7})[${style.decimal}]\\d{1,7}`)} THEN ${Trait.fraction}
    WHEN ${matches('v', '(?i)\\s*(true|false)\\s*')} THEN ${Trait.bool}
    WHEN ${matches('v', 'NaN|-?Infinity|-?inf')} THEN ${Trait.float | Trait.wide}
    ${late}
    WHEN ${isCode} THEN ${Trait.text}
    ELSE ${letSql('n', plainNumber('v', style), NUMBER_TRAITS)} END`;
}

/** The traits of the JSON value `v`. A string may be a date, but is never a number. */
export function jsonTraitSql(spelling: Spelling): string {
  return `CASE WHEN starts_with(v, '"') THEN CASE ${instantCase('v[2:-2]', spelling)} ELSE ${Trait.text} END
    WHEN v[1] IN ('{', '[') THEN ${Trait.nested} ELSE ${traitSql(undefined, {})} END`;
}

function hasPattern({ date_format, timestamp_format }: Spelling): boolean {
  return (date_format ?? timestamp_format) !== undefined;
}

function instantCase(sql: string, spelling: Spelling): string {
  // A date whose order is unclear still makes a date column, whose error then names the option to set.
  const spellings: Spelling[] = [
    { ...spelling, dateOrder: 'day' },
    { ...spelling, dateOrder: 'month' },
    { date_format: spelling.date_format, dateOrder: 'day' },
  ];
  const readings = new Set(spellings.map((each) => readValue(sql, { kind: 'timestamp' }, each)));
  const mayBe = hasPattern(spelling)
    ? ''
    : `regexp_matches(${sql}, '\\d{4}') AND NOT ${matches(trimmed(sql), '\\d+(T.*)?')} AND`;
  return `WHEN ${mayBe} coalesce(${[...readings].join(', ')}) IS NOT NULL THEN CASE
    WHEN regexp_matches(${sql}, '(?i):\\d\\d.*(Z|UTC|GMT|[+-]\\d\\d(:?\\d\\d)?)\\s*$') THEN ${Trait.zoned}
    WHEN regexp_matches(${sql}, '\\d:\\d|\\d{9}|\\dT\\d') THEN ${Trait.timestamp} ELSE ${Trait.date} END`;
}

const DIGITS = `length(trim(regexp_replace(n, '[eE].*|\\D', '', 'g'), '0'))`;
const NUMBER_TRAITS = `CASE WHEN n IS NULL THEN ${Trait.text}
  WHEN ${matches('n', '-?\\d{39,}')} THEN ${Trait.text}
  WHEN ${matches('n', '-?\\d+')} THEN
    CASE WHEN TRY_CAST(n AS BIGINT) IS NULL THEN ${Trait.hugeInteger} ELSE ${Trait.integer} END
    | CASE WHEN ${DIGITS} > 15 THEN ${Trait.precise} ELSE 0 END
    | CASE WHEN length(ltrim(n, '-')) > 20 THEN ${Trait.wide} ELSE 0 END
  WHEN NOT isfinite(TRY_CAST(n AS DOUBLE)) THEN ${Trait.text}
  ELSE CASE WHEN regexp_matches(n, '[eE]|\\.\\d{10}') THEN ${Trait.float} ELSE ${Trait.fraction} END
    | CASE WHEN ${DIGITS} > 17 THEN ${Trait.precise} ELSE 0 END
    | CASE WHEN regexp_matches(n, '[eE]|\\d{21}|\\.\\d{19}') THEN ${Trait.wide} | ${Trait.fraction} ELSE 0 END END`;
