import type { RowExpr } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import type { ScopeColumn } from '../query/scope.js';
import { struct } from '../sql-pieces.js';
import { settle } from '../types/coerce.js';
import { describeType } from '../types/expression-type.js';
import { compileExpression } from './compile-expression.js';
import { expandStar } from './star.js';

export function compileRow(row: RowExpr, context: Context): Expression {
  return recordOf(
    compileRowFields(row, context).map((value, index) => ({ name: `f${index + 1}`, value: settle(value) })),
  );
}

export function compileRowFields({ args = [] }: RowExpr, context: Context): Expression[] {
  return args.flatMap(
    (arg) => expandStar(arg, context)?.map(({ value }) => value) ?? compileExpression(arg, context),
  );
}

export function recordOf(columns: readonly ScopeColumn[]): Expression {
  if (columns.length === 0) throw unsupported('a row without fields');
  return {
    sql: struct(columns.map(({ value }) => value.sql)),
    type: { kind: 'record', fields: columns.map(({ name, value }) => ({ name, type: value.type })) },
    parts: { kind: 'items', items: columns.map(({ value }) => value) },
  };
}

/** Undefined unless the value is a record. */
export function fieldsOf({ sql, type, parts }: Expression): ScopeColumn[] | undefined {
  if (type.kind !== 'record') return undefined;
  // DuckDB's optimiser does not see through a record, so a filter on a field could not be pushed down.
  const items = parts?.kind === 'items' ? parts.items.map((item) => item.sql) : [];
  const known = sql === struct(items) ? items : [];
  return type.fields.map(({ name, type }, index) => ({
    name,
    value: { sql: known[index] ?? `struct_extract(${sql}, '${columnAt(index)}')`, type },
  }));
}

export function requireFields(value: Expression): ScopeColumn[] {
  const fields = fieldsOf(value);
  if (fields) return fields;
  throw new SluiceError(SqlState.wrongObjectType, `type ${describeType(value.type)} is not composite`);
}
