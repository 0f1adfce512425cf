import { FREE_SCALE } from '../../duckdb-sql/storage-type.js';
import { castSql } from '../sql-pieces.js';
import { engineType, type ExpressionType } from './expression-type.js';
import { digitsOf } from './numeric-form.js';

/** Between the number types. A float rounds half to even, and a `numeric` half away from zero, as in PostgreSQL. */
export function convertNumber(sql: string, from: ExpressionType, to: ExpressionType): string {
  const toApproximate = to.kind === 'numeric' && to.approximate;
  if (from.kind === 'float4' && to.kind === 'numeric') {
    return convertNumber(`CAST(printf('%.6g', ${sql}) AS DOUBLE)`, { kind: 'float8' }, to);
  }
  if (engineType(from) === engineType(to)) return sql;
  if (toApproximate || to.kind === 'float4' || to.kind === 'float8') return castSql(sql, to);

  const isInexact =
    from.kind === 'numeric' ? from.approximate : from.kind === 'float8' && to.kind === 'numeric';
  const source = isInexact ? `pg.significant_digits(${sql})` : sql;
  if (to.kind !== 'numeric') return castSql(isInexact ? `CAST(${source} AS DECIMAL(38,0))` : source, to);
  const mayLoseDigits = isInexact || (from.kind === 'numeric' && digitsOf(from).scale > FREE_SCALE);
  return to.precision === undefined && mayLoseDigits ? `pg.free_numeric(${source})` : castSql(source, to);
}
