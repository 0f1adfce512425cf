import type { Node, SortBy } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { settle } from '../types/coerce.js';
import { sortKey } from '../types/sort-key.js';
import type { ScopeColumn } from './scope.js';

/** With `targets`, a key may name an output column, as in a query; without, it is an expression, as in an aggregate. */
export function compileOrder(
  nodes: readonly Node[] | undefined,
  context: Context,
  targets?: readonly ScopeColumn[],
): string {
  const keys = bodiesOf(nodes, 'SortBy').map((sort) => {
    const node = present(sort.node);
    const key = targets
      ? outputOrExpression(node, context, targets, 'ORDER BY')
      : sortKey(settle(compileExpression(node, context)));
    return `${key} ${sortDirection(sort)}`;
  });
  return keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : '';
}

export function sortDirection({ sortby_dir, sortby_nulls, useOp }: SortBy): string {
  const operator = namesOf(useOp).at(-1);
  if (operator && operator !== '<' && operator !== '>') throw unsupported(`ORDER BY ... USING ${operator}`);
  const descends = sortby_dir === 'SORTBY_DESC' || operator === '>';
  const nullsFirst =
    sortby_nulls === 'SORTBY_NULLS_FIRST' || (descends && sortby_nulls !== 'SORTBY_NULLS_LAST');
  return `${descends ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

/** The number of the output column that the node names or repeats, or else its SQL. */
export function outputOrExpression(
  node: Node,
  context: Context,
  targets: readonly ScopeColumn[],
  clause: 'ORDER BY' | 'GROUP BY',
): string {
  const key = (value: Expression): string => (clause === 'ORDER BY' ? sortKey(value) : value.sql);
  const output = (index: number): string => {
    const { value } = present(targets[index]);
    return key(value) === value.sql ? String(index + 1) : key(value);
  };
  const constant = bodyOf(node, 'A_Const');
  if (constant) {
    if (!constant.ival) throw new SluiceError(SqlState.syntaxError, `non-integer constant in ${clause}`);
    const position = constant.ival.ival ?? 0;
    if (position >= 1 && position <= targets.length) return output(position - 1);
    throw new SluiceError(
      SqlState.invalidColumnReference,
      `${clause} position ${position} is not in select list`,
    );
  }
  const sql = namedOutput(node, context, targets, clause) ?? key(settle(compileExpression(node, context)));
  const index = targets.findIndex(({ value }) => key(value) === sql || value.sql === sql);
  return index < 0 ? sql : output(index);
}

/** ORDER BY prefers an output column to an input column of the same name, and GROUP BY the other way round. */
function namedOutput(
  node: Node,
  context: Context,
  targets: readonly ScopeColumn[],
  clause: string,
): string | undefined {
  const fields = bodyOf(node, 'ColumnRef')?.fields;
  const name = fields?.length === 1 ? namesOf(fields)[0] : undefined;
  if (clause === 'GROUP BY' && context.scope.columns.some((column) => column.name === name)) return undefined;
  const [sql, another] = new Set(
    targets.filter((target) => target.name === name).map(({ value }) => value.sql),
  );
  if (another) throw new SluiceError(SqlState.ambiguousColumn, `${clause} "${name}" is ambiguous`);
  return sql;
}
