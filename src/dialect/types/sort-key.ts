import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Expression } from '../expression.js';
import { fieldsOf } from '../expressions/record.js';
import { jsonCall } from '../functions/json/json-callbacks.js';
import { mapList, struct, usingOnce } from '../sql-pieces.js';
import { baseType, type ExpressionType, type TypeKind } from './expression-type.js';

/** SQL that DuckDB orders as PostgreSQL orders the value. */
export function sortKey(value: Expression): string {
  return keyOf(value, (json) => jsonCall('order', json));
}

/** SQL that is equal for two values if PostgreSQL holds them equal. */
export function equalityKey(value: Expression): string {
  return keyOf(value, (json) => `pg.jsonb_equality_key(${json})`);
}

export function assertComparable(type: ExpressionType): void {
  if (holds(type, 'json'))
    throw new SluiceError(
      SqlState.undefinedFunction,
      'could not identify an equality operator for type json',
    );
}

/** DuckDB orders a `jsonb` as text, and misplaces an interval of mixed signs. */
function keyOf(value: Expression, ofJsonb: (sql: string) => string): string {
  assertComparable(value.type);
  const key = (sql: string, type: ExpressionType): string => {
    if (!needsKey(type)) return sql;
    if (type.kind === 'interval') return `pg.interval_span(${sql})`;
    if (type.kind === 'array') return mapList(sql, (item) => key(item, type.element));
    const fields = fieldsOf({ sql, type })?.map(({ value }) => key(value.sql, value.type));
    return fields ? `(CASE WHEN ${sql} IS NOT NULL THEN ${struct(fields)} END)` : ofJsonb(sql);
  };
  return needsKey(value.type) ? usingOnce([value], ([sql = '']) => key(sql, value.type)) : value.sql;
}

function needsKey(type: ExpressionType): boolean {
  return holds(type, 'jsonb') || holds(type, 'interval');
}

function holds(type: ExpressionType, kind: TypeKind): boolean {
  const base = baseType(type);
  return base.kind === 'record' ? base.fields.some((field) => holds(field.type, kind)) : base.kind === kind;
}
