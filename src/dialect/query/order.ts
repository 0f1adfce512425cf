import type { Node, SortBy } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { settle } from '../types/coerce.js';
import { assertComparable, sortKey } from '../types/sort-key.js';
import type { ScopeColumn } from './scope.js';

/** What a query is ordered or grouped by. */
interface Key {
  readonly value: Expression;
  /** The number of the output column that it names or repeats. */
  readonly position?: number;
}

export interface SortKey extends Key {
  readonly direction: string;
}

/** With `targets`, a key may name an output column, as in a query; without, it is an expression, as in an aggregate. */
export function compileSortKeys(
  nodes: readonly Node[] | undefined,
  context: Context,
  targets?: readonly ScopeColumn[],
): SortKey[] {
  return bodiesOf(nodes, 'SortBy').map((sort) => {
    const node = present(sort.node);
    const key = targets
      ? compileKey(node, context, targets, 'ORDER BY')
      : { value: settle(compileExpression(node, context)) };
    return { ...key, direction: sortDirection(sort) };
  });
}

export function orderBy(keys: readonly SortKey[]): string {
  const terms = keys.map((key) => {
    const sql = sortKey(key.value);
    return `${sql === key.value.sql ? keySql(key) : sql} ${key.direction}`;
  });
  return terms.length > 0 ? ` ORDER BY ${terms.join(', ')}` : '';
}

export function keySql({ value, position }: Key): string {
  assertComparable(value.type);
  return String(position ?? value.sql);
}

export function sortDirection({ sortby_dir, sortby_nulls, useOp }: SortBy): string {
  const operator = namesOf(useOp).at(-1);
  if (operator && operator !== '<' && operator !== '>') throw unsupported(`ORDER BY ... USING ${operator}`);
  const descends = sortby_dir === 'SORTBY_DESC' || operator === '>';
  const nullsFirst =
    sortby_nulls === 'SORTBY_NULLS_FIRST' || (descends && sortby_nulls !== 'SORTBY_NULLS_LAST');
  return `${descends ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

export function compileKey(
  node: Node,
  context: Context,
  targets: readonly ScopeColumn[],
  clause: 'ORDER BY' | 'GROUP BY',
): Key {
  const constant = bodyOf(node, 'A_Const');
  if (constant) {
    if (!constant.ival) throw new SluiceError(SqlState.syntaxError, `non-integer constant in ${clause}`);
    const position = constant.ival.ival ?? 0;
    const target = targets[position - 1];
    if (target) return { value: target.value, position };
    throw new SluiceError(
      SqlState.invalidColumnReference,
      `${clause} position ${position} is not in select list`,
    );
  }
  const value = namedOutput(node, context, targets, clause) ?? settle(compileExpression(node, context));
  const index = targets.findIndex((target) => target.value.sql === value.sql);
  return index < 0 ? { value } : { value, position: index + 1 };
}

/** ORDER BY prefers an output column to an input column of the same name, and GROUP BY the other way round. */
function namedOutput(
  node: Node,
  context: Context,
  targets: readonly ScopeColumn[],
  clause: string,
): Expression | undefined {
  const fields = bodyOf(node, 'ColumnRef')?.fields;
  const name = fields?.length === 1 ? namesOf(fields)[0] : undefined;
  if (clause === 'GROUP BY' && context.scope.columns.some((column) => column.name === name)) return undefined;
  const [first, ...others] = targets.filter((target) => target.name === name).map(({ value }) => value);
  if (others.every(({ sql }) => sql === first?.sql)) return first;
  throw new SluiceError(SqlState.ambiguousColumn, `${clause} "${name}" is ambiguous`);
}
