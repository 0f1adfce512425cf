import type { Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { itemsOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { unify } from '../types/common-type.js';
import type { Query } from './query.js';

export function compileValues(lists: readonly Node[], context: Context): Query {
  const rows = rowsOfValues(lists).map((row) => row.map((node) => compileExpression(node, context)));
  const columns = (rows[0] ?? []).map((_, index) =>
    unify(
      rows.flatMap((row) => row[index] ?? []),
      'VALUES',
    ),
  );
  return {
    sql: valuesSql(rows.map((_, row) => columns.map(({ values }) => values[row]?.sql ?? ''))),
    columns: columns.map(({ type }, index) => ({ name: `column${index + 1}`, type })),
  };
}

export function rowsOfValues(lists: readonly Node[]): Node[][] {
  const rows = lists.map(itemsOf);
  if (rows.every((row) => row.length === rows[0]?.length)) return rows;
  throw new SluiceError(SqlState.syntaxError, 'VALUES lists must all be the same length');
}

export function valuesSql(rows: readonly (readonly string[])[]): string {
  return `VALUES ${rows.map((row) => `(${row.join(', ')})`).join(', ')}`;
}
