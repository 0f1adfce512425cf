import type { SelectStmt } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { unify } from '../types/common-type.js';
import { convert } from '../types/convert.js';
import { assertComparable } from '../types/sort-key.js';
import { compileSelectStatement } from './compile-query.js';
import { mapColumns, type OutputColumn, type Query } from './query.js';

export function compileSetOperation(select: SelectStmt, context: Context): Query {
  const left = compileSelectStatement(present(select.larg), context);
  const right = compileSelectStatement(present(select.rarg), context);
  const valueOf = ({ type, open }: OutputColumn): Expression => open ?? { sql: '', type };
  assertSameWidth(select, left, right);
  const columns = left.columns.map((column, index) => ({
    name: column.name,
    type: unify([column, present(right.columns[index])].map(valueOf), operatorOf(select)).type,
  }));
  if (select.op !== 'SETOP_UNION' || !select.all) for (const { type } of columns) assertComparable(type);
  return joinBranches(select, [left, right], columns, context);
}

/** Both branches, converted to the types of `columns`. */
export function joinBranches(
  select: SelectStmt,
  branches: readonly [Query, Query],
  columns: readonly OutputColumn[],
  { compilation }: Context,
): Query {
  assertSameWidth(select, ...branches);
  const [left, right] = branches.map(
    (branch) =>
      mapColumns(branch, compilation, (value, index) => convert(value, present(columns[index]).type)).sql,
  );
  return { sql: `(${left}) ${operatorOf(select)}${select.all ? ' ALL' : ''} (${right})`, columns };
}

function assertSameWidth(select: SelectStmt, left: Query, right: Query): void {
  if (left.columns.length === right.columns.length) return;
  throw new SluiceError(
    SqlState.syntaxError,
    `each ${operatorOf(select)} query must have the same number of columns`,
  );
}

function operatorOf({ op }: SelectStmt): string {
  return present(op).replace('SETOP_', '');
}
