import { FREE_SCALE } from '../../duckdb-sql/storage-type.js';
import type { Expression } from '../expression.js';
import { castSql } from '../sql-pieces.js';
import { engineType, type ExpressionType } from './expression-type.js';
import { APPROXIMATE, digitsOf } from './numeric-form.js';

/** Lifts a double that stands for a half, and fell just short of it, over that half. */
export const NUDGE = '(1 + 1e-15)';

/** DuckDB's cast of a decimal with many digits may miss the nearest float. Its reading of text does not. */
const MAX_DIRECT = { float4: { precision: 7, scale: 0 }, float8: { precision: 15, scale: 6 } };

/** Between the number types. A float rounds half to even, and a `numeric` half away from zero, as in PostgreSQL. */
export function convertNumber(sql: string, from: ExpressionType, to: ExpressionType): string {
  if (to.kind === 'numeric' && (from.kind === 'float4' || from.kind === 'float8')) {
    const digits = from.kind === 'float4' ? significant(sql, 6) : to.approximate ? significant(sql) : sql;
    return convertNumber(digits, APPROXIMATE, to);
  }
  if (engineType(from) === engineType(to)) return sql;
  if (from.kind !== 'numeric') return castSql(sql, to);
  if (to.kind === 'float4' || engineType(to) === 'DOUBLE') {
    const { whole, scale } = digitsOf(from);
    const most = MAX_DIRECT[to.kind === 'float4' ? 'float4' : 'float8'];
    const isDirect = from.approximate || whole + scale <= most.precision || scale <= most.scale;
    return castSql(isDirect ? sql : `CAST(${sql} AS VARCHAR)`, to);
  }
  const isFree = to.kind === 'numeric' && to.precision === undefined;
  if (!from.approximate)
    return isFree && digitsOf(from).scale > FREE_SCALE ? `pg.free_numeric(${sql})` : castSql(sql, to);

  const scale = to.kind === 'numeric' ? digitsOf(to).scale : 0;
  const small = `${sql} * ${NUDGE}`;
  return `(CASE WHEN abs(${sql}) < 1e${13 - scale} THEN ${isFree ? `pg.free_numeric(${small})` : castSql(small, to)}
    WHEN abs(${sql}) < 1e15 THEN ${castSql(`printf('%.15g', ${sql})`, to)} ELSE ${castSql(sql, to)} END)`;
}

/** The result of a calculation in doubles as a `numeric`. */
export function approximate(sql: string): Expression {
  return { sql: significant(sql), type: APPROXIMATE, parts: { kind: 'unrounded', sql } };
}

/** For a calculation that rounds its own result. */
export function unrounded({ sql, parts }: Expression): string {
  return parts?.kind === 'unrounded' ? parts.sql : sql;
}

export function significant(sql: string, digits = 15): string {
  return `CAST(printf('%.${digits}g', ${sql}) AS DOUBLE)`;
}
