import { toJsonb } from '../../duckdb-sql/canonical-jsonb.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { CharacterType } from '../../types/sql-type.js';
import type { Expression } from '../expression.js';
import { castSql, mapList, struct, usingOnce } from '../sql-pieces.js';
import { categoryOf, isInteger, isString } from './coercibility.js';
import { approximate, convertNumber, unrounded } from './convert-number.js';
import { TEXT, engineType, isSamePlainType, type ExpressionType } from './expression-type.js';
import { fromText } from './from-text.js';
import { readInput } from './input/read-input.js';
import { exactDigits } from './numeric-form.js';
import { toText } from './to-text.js';

/** What becomes of text that is too long for its type: a cast cuts it, and all else refuses it. */
type Overflow = 'truncate' | 'refuse';

/** The value in exactly the form `to`. The caller has checked that PostgreSQL allows the conversion. */
export function convert(given: Expression, to: ExpressionType, overflow: Overflow = 'refuse'): Expression {
  const value = given.resolve?.(to) ?? given;
  if (isSamePlainType(value.type, to)) return value;
  if (value.constant === null) return { sql: castSql('NULL', to), type: to, constant: null };
  const { type: from, constant, parts } = value;
  const direct = constant === undefined ? undefined : convertConstant(constant, from, to);
  if (direct) return direct;
  if (from.kind === 'float8' && to.kind === 'numeric' && to.approximate)
    return { ...approximate(value.sql), volatile: value.volatile };
  // Rounding to a scale makes the rounding to 15 digits needless.
  const isRounded = from.kind === 'numeric' && (isInteger(to) || (to.kind === 'numeric' && !to.approximate));
  const source = isRounded ? { ...value, sql: unrounded(value) } : value;
  const sql = usingOnce([source], ([operand = '']) => convertSql(operand, from, to, overflow));
  const keepsText =
    sql === value.sql ||
    (isInteger(from) && categoryOf(to.kind) === 'number' && !('scale' in to && to.scale));
  const converted = { sql, type: to, constant: keepsText ? constant : undefined, volatile: value.volatile };
  if (parts?.kind === 'items' && to.kind === 'array') {
    const items = parts.items.map((item) => convert(item, to.element, overflow));
    return { ...converted, parts: { kind: 'items', items } };
  }
  return sql === value.sql && from.kind === to.kind ? { ...converted, parts } : converted;
}

/** Spares DuckDB a second cast or a macro for each value of a long INSERT, and a float a second rounding. */
function convertConstant(constant: string, from: ExpressionType, to: ExpressionType): Expression | undefined {
  const as = (text: string, kept: boolean): Expression => ({
    sql: castSql(quoteText(text), to),
    type: to,
    constant: kept ? constant : undefined,
  });
  if (
    isString(from) &&
    (to.kind === 'varchar' || to.kind === 'bpchar') &&
    constant.length <= (to.length ?? -1)
  )
    return to.kind === 'bpchar' && constant.endsWith(' ') ? undefined : as(constant, true);
  if (!isInteger(from) && from.kind !== 'numeric') return undefined;
  if (to.kind === 'float4' || to.kind === 'float8') return as(readInput(constant.trim(), to.kind), true);
  if (to.kind !== 'numeric' && !isInteger(to)) return undefined;
  const digits = exactDigits(constant, to);
  return digits === undefined || engineType(from) === engineType(to)
    ? undefined
    : as(digits, !('scale' in to && to.scale) && isInteger(from));
}

export function convertSql(
  sql: string,
  from: ExpressionType,
  to: ExpressionType,
  overflow: Overflow = 'refuse',
): string {
  if (from.kind === 'array' && to.kind === 'array') {
    if ((from.element.kind === 'array') !== (to.element.kind === 'array')) {
      throw unsupported('an array with another number of dimensions than its type declares');
    }
    return mapList(sql, (item) => convertSql(item, from.element, to.element, overflow));
  }
  if (from.kind === 'record' && to.kind === 'record') {
    const fields = from.fields.map(({ type }, index) =>
      convertSql(`(${sql}).${columnAt(index)}`, type, to.fields[index]?.type ?? type, overflow),
    );
    return engineType(from) === engineType(to)
      ? sql
      : `(CASE WHEN ${sql} IS NOT NULL THEN ${struct(fields)} END)`;
  }
  if (to.kind === 'text') return asText(sql, from);
  if (to.kind === 'varchar' || to.kind === 'bpchar') return fitLength(asText(sql, from), from, to, overflow);
  if (isString(from)) return fromText(sql, to, (item, element) => convertSql(item, TEXT, element, overflow));
  if (categoryOf(from.kind) === 'number' && categoryOf(to.kind) === 'number')
    return convertNumber(sql, from, to);
  if (from.kind === to.kind || to.kind === 'json') return sql;
  if (to.kind === 'jsonb') return toJsonb(sql);
  if (from.kind === 'jsonb') {
    const scalar = `pg.jsonb_scalar(${sql}, '${to.kind === 'bool' ? 'boolean' : 'numeric'}')`;
    if (!isInteger(to)) return convertSql(scalar, TEXT, to);
    return castSql(castSql(scalar, { kind: 'numeric' }), to);
  }
  if (from.kind === 'time' && to.kind === 'interval') return `to_microseconds(epoch_us(${sql}))`;
  if (from.kind === 'time' && to.kind === 'timetz') return `pg.time_with_zone(${sql})`;
  if (from.kind === 'interval' && to.kind === 'time')
    return `(TIME '00:00' + to_microseconds(pg.interval_micros(${sql}) % 86400000000))`;
  // Infinity has no time of day.
  if (from.kind.startsWith('timestamp') && to.kind === 'time')
    return `CAST(CASE WHEN isfinite(${sql}) THEN CAST(${sql} AS TIMESTAMP) END AS TIME)`;
  return castSql(sql, to);
}

function asText(sql: string, from: ExpressionType): string {
  if (isString(from)) return sql;
  return from.kind === 'bool' ? castSql(sql, TEXT) : toText(sql, from);
}

function fitLength(sql: string, from: ExpressionType, to: CharacterType, overflow: Overflow): string {
  const fits = to.length === undefined || ('length' in from && (from.length ?? Infinity) <= to.length);
  const name = to.kind === 'varchar' ? 'character varying' : 'character';
  const fitted = fits
    ? sql
    : overflow === 'truncate'
      ? `left(${sql}, ${to.length})`
      : `pg.fit_length(${sql}, ${to.length}, '${name}')`;
  return to.kind === 'bpchar' && !(fits && from.kind === 'bpchar') ? `rtrim(${fitted}, ' ')` : fitted;
}
