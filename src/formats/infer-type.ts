import { quoteText } from '../duckdb-sql/quote.js';
import type { SqlType } from '../types/sql-type.js';
import type { Field, FormatContext, OpenedFile } from './opened-file.js';
import { PLAIN_NUMBERS } from './values/number-style.js';
import { plainNumber } from './values/read-number.js';
import { holdsValue, readValue, type Spelling } from './values/read-value.js';
import { letSql, matches, trimmed } from './values/value-sql.js';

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
} as const;

const FIRST_ROWS = 500;
const MOST_ROWS = 1_000_000;

/** The traits of each field that has no type of its own. A first look spares the long one all that is plainly text. */
export async function findTraits(
  file: OpenedFile,
  spelling: Spelling,
  context: FormatContext,
): Promise<number[]> {
  const traits = file.fields.map(() => 0);
  for (const limit of [FIRST_ROWS, MOST_ROWS]) {
    const open = [...file.fields.entries()].filter(
      ([index, { type }]) => !type && !((traits[index] ?? 0) & Trait.text),
    );
    // Fields that are spelled alike share one expression, which keeps the query small however wide the file is.
    for (const group of groupByTraitSql(open, spelling)) {
      const picks = group.indexes.map((index) => ({ index, form: 'text' as const }));
      const rows = (await context.query(`
        SELECT field, bit_or(${group.sql}) FROM (
          SELECT unnest([${group.indexes.join(', ')}]) AS field, unnest([${picks.map((_, at) => `v${at}`).join(', ')}]) AS v
          FROM (${file.select(quoteText(file.path), picks)} LIMIT ${limit})
        ) WHERE ${holdsValue('v', { kind: 'int8' })} GROUP BY field`)) as [number, number][];
      for (const [index, found] of rows) traits[index] = found;
    }
  }
  return traits;
}

/** The narrowest type that holds every value with these traits unchanged. */
export function typeOfTraits(traits: number): SqlType {
  const only = (allowed: number): boolean => traits !== 0 && (traits & ~allowed) === 0;
  const whole = Trait.integer | Trait.hugeInteger | Trait.precise;
  if (only(Trait.bool)) return { kind: 'bool' };
  if (only(Trait.integer | Trait.precise)) return { kind: 'int8' };
  if (only(whole | Trait.wide)) return { kind: 'numeric', precision: 38, scale: 0 };
  if (only(whole | Trait.fraction)) return { kind: 'numeric' };
  if (only(Trait.integer | Trait.fraction | Trait.float | Trait.wide)) return { kind: 'float8' };
  if (only(whole | Trait.fraction | Trait.float)) return { kind: 'numeric' };
  if (only(Trait.date)) return { kind: 'date' };
  if (only(Trait.date | Trait.timestamp)) return { kind: 'timestamp' };
  return { kind: only(Trait.date | Trait.timestamp | Trait.zoned) ? 'timestamptz' : 'text' };
}

function groupByTraitSql(
  fields: readonly [number, Field][],
  spelling: Spelling,
): { sql: string; indexes: number[] }[] {
  const groups = new Map<string, number[]>();
  for (const [index, field] of fields) {
    const sql = traitSql(field, spelling);
    groups.set(sql, [...(groups.get(sql) ?? []), index]);
  }
  return [...groups].map(([sql, indexes]) => ({ sql, indexes }));
}

function traitSql(field: Field, spelling: Spelling): string {
  const type = { kind: 'timestamp' } as const;
  // A date whose order is unclear still makes a date column, whose error then names the option to set.
  const readings = [
    ...(['day', 'month'] as const).map((dateOrder) => readValue('v', type, { ...spelling, dateOrder })),
    ...(spelling.timestamp_format ? [readValue('v', type, { date_format: spelling.date_format })] : []),
  ];
  const byPattern = [spelling.date_format, spelling.timestamp_format].some(
    (pattern) => pattern !== undefined,
  );
  const instant = `WHEN ${byPattern ? 'true' : `NOT ${matches(trimmed('v'), '\\d+|-?infinity')}`}
      AND coalesce(${[...new Set(readings)].join(', ')}) IS NOT NULL THEN CASE
    WHEN regexp_matches(v, '(?i):\\d\\d.*(Z|UTC|GMT|[+-]\\d\\d(:?\\d\\d)?)\\s*$') THEN ${Trait.zoned}
    WHEN regexp_matches(v, '\\d:\\d|\\d{9}|\\dT\\d') THEN ${Trait.timestamp} ELSE ${Trait.date} END`;
  if (field.isString) return `CASE ${instant} ELSE ${Trait.text} END`;

  const style = { ...(field.numbers ?? PLAIN_NUMBERS), isCertain: true };
  // Leading zeros, a plus and spaces mark codes and telephone numbers, which must keep their spelling.
  const isCode = matches(trimmed('v'), '-?0\\d.*|\\+[\\d ]+|\\d+( \\d+){2,}|\\d+[eE]\\d+|\\d+\\.');
  return `CASE ${byPattern ? instant : ''}
    WHEN ${matches('v', '0|-?[1-9]\\d{0,14}')} THEN ${Trait.integer}
    WHEN ${matches('v', `-?(0|[1-9]\\d{0,7})[${style.decimal}]\\d{1,7}`)} THEN ${Trait.fraction}
    WHEN ${matches('v', '(?i)\\s*(true|false)\\s*')} THEN ${Trait.bool}
    WHEN ${matches('v', 'NaN|-?Infinity|-?inf')} THEN ${Trait.float | Trait.wide}
    ${byPattern ? '' : instant}
    WHEN ${isCode} THEN ${Trait.text}
    ELSE ${letSql('n', plainNumber('v', style), NUMBER_TRAITS)} END`;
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
