import { quoteText } from '../../../duckdb-sql/quote.js';
import type { Unit } from '../../calendar/units.js';
import type { Expression } from '../../expression.js';
import { castSql, withValue } from '../../sql-pieces.js';
import { cast } from '../../types/coerce.js';
import type { ExpressionType, TypeKind } from '../../types/expression-type.js';
import { readInterval, type IntervalRange } from '../../types/input/date-time/read-interval.js';
import { UTC } from './clocks.js';
import { truncateInterval } from './truncate.js';

const FULL_PRECISION = 6;
const MICROS_TO_2000 = '946684800000000';

/** The bits by which the parser tells the fields of `interval day to minute`. */
const RANGE_BITS: readonly (readonly [Unit, number])[] = [
  ['year', 2],
  ['month', 1],
  ['day', 3],
  ['hour', 10],
  ['minute', 11],
  ['second', 12],
];

/**
 * A cast that heeds the modifiers of a type such as `timestamp(0)` or `interval hour`. In `interval '1' day` they also
 * give the literal its unit.
 */
export function castWithModifiers(
  given: Expression,
  type: ExpressionType,
  modifiers: readonly number[],
): Expression {
  const [first, second] = modifiers;
  if (first === undefined) return cast(given, type);
  if (type.kind !== 'interval') return rounded(cast(given, type), first);
  const units = RANGE_BITS.filter(([, bit]) => first & (1 << bit)).map(([unit]) => unit);
  const range: IntervalRange = { largest: units[0] ?? 'year', smallest: units.at(-1) ?? 'second' };
  const text = given.type.kind === 'unknown' ? given.constant : undefined;
  const sql =
    typeof text === 'string' ? castSql(quoteText(readInterval(text, range)), type) : cast(given, type).sql;
  const cut = range.smallest === 'second' ? sql : truncateInterval(sql, range.smallest);
  return rounded({ sql: cut, type, volatile: given.volatile }, second ?? FULL_PRECISION);
}

function rounded(value: Expression, precision: number): Expression {
  if (precision >= FULL_PRECISION) return value;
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
  const sql = renders[value.type.kind]?.(value.sql);
  return sql ? { sql, type: value.type, volatile: value.volatile } : value;
}
