import { quoteText } from '../../duckdb-sql/quote.js';
import type { IntervalField, PlainKind, SqlType, TimeLimits } from '../../types/sql-type.js';
import type { Expression } from '../expression.js';
import { UTC } from '../functions/datetime/clocks.js';
import { truncateInterval } from '../functions/datetime/truncate.js';
import { castSql, mapList, withValue } from '../sql-pieces.js';
import type { ExpressionType, TypeKind } from './expression-type.js';
import { readInterval } from './input/date-time/read-interval.js';

const FULL_PRECISION = 6;
const MICROS_TO_2000 = '946684800000000';

/** The bits by which the parser tells the fields of `interval day to minute`. */
const FIELD_BITS: Record<IntervalField, number> = {
  year: 2,
  month: 1,
  day: 3,
  hour: 10,
  minute: 11,
  second: 12,
};

/** The type that the parser's modifiers stand for. */
export function timeType(kind: PlainKind, modifiers: readonly number[]): SqlType {
  const [mask = 0, precision] = kind === 'interval' ? modifiers : [0, ...modifiers];
  const all = Object.keys(FIELD_BITS) as IntervalField[];
  const [largest, ...rest] = all.filter((field) => mask & (1 << FIELD_BITS[field]));
  const fields =
    largest && rest.length + 1 < all.length ? ([largest, rest.at(-1) ?? largest] as const) : undefined;
  return {
    kind,
    limits: { fields, decimals: precision === undefined ? undefined : Math.min(precision, FULL_PRECISION) },
  };
}

/** `convert`'s result, cut to the type's limits. In `interval '1' day` they also give the literal its unit. */
export function withinLimits(
  given: Expression,
  type: SqlType,
  convert: (value: Expression, type: SqlType) => Expression,
): Expression {
  const range = type.kind === 'interval' ? type.limits?.fields : undefined;
  const text = given.type.kind === 'unknown' ? given.constant : undefined;
  const value =
    range && typeof text === 'string'
      ? { sql: castSql(quoteText(readInterval(text, range)), type), type }
      : convert(given, type);
  const sql = limited(value.sql, value.type);
  return sql === value.sql ? value : { sql, type: value.type, volatile: given.volatile };
}

function limited(sql: string, type: ExpressionType): string {
  if (type.kind === 'array') return mapList(sql, (item) => limited(item, type.element));
  const { decimals = FULL_PRECISION, fields: [, smallest = 'second'] = [] } =
    (type as { limits?: TimeLimits }).limits ?? {};
  if (smallest !== 'second') return truncateInterval(sql, smallest);
  return decimals < FULL_PRECISION ? rounded(sql, type.kind, decimals) : sql;
}

function rounded(value: string, kind: TypeKind, precision: number): string {
  const rounding = (micros: string): string =>
    `pg.rounding(${micros}, ${10 ** (FULL_PRECISION - precision)})`;
  const timestamp = (sql: string): string =>
    withValue(sql, (x) => `coalesce(${x} + ${rounding(`epoch_us(${x}) - ${MICROS_TO_2000}`)}, ${x})`);
  const time = (sql: string): string =>
    withValue(sql, (x) => `pg.time_of(epoch_us(${x}) + epoch_us(${rounding(`epoch_us(${x})`)}))`);
  const renders: Partial<Record<TypeKind, (sql: string) => string>> = {
    timestamp,
    timestamptz: (sql) => UTC.instant(timestamp(UTC.local(sql))),
    time,
    timetz: (sql) =>
      withValue(
        sql,
        (x) => `CAST(${time(`CAST(${x} AS TIME)`)} || pg.offset_text(date_part('timezone', ${x})) AS TIMETZ)`,
      ),
    interval: (sql) => withValue(sql, (x) => `(${x} + ${rounding(`pg.interval_micros(${x})`)})`),
  };
  return renders[kind]?.(value) ?? value;
}
