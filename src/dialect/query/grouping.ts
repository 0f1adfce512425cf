import type { GroupingSetKind, Node, SelectStmt } from 'libpg-query';
import { unsupported } from '../../errors/sluice-error.js';
import { bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { outputOrExpression } from './order.js';
import type { ScopeColumn } from './scope.js';

const KEYWORDS: Partial<Record<GroupingSetKind, string>> = {
  GROUPING_SET_ROLLUP: 'ROLLUP ',
  GROUPING_SET_CUBE: 'CUBE ',
  GROUPING_SET_SETS: 'GROUPING SETS ',
};

export function compileGrouping(
  select: SelectStmt,
  context: Context,
  targets: readonly ScopeColumn[],
): string {
  if (!select.groupClause) return '';
  if (select.groupDistinct) throw unsupported('GROUP BY DISTINCT');
  const compile = (node: Node): string => {
    const set = bodyOf(node, 'GroupingSet');
    const row = bodyOf(node, 'RowExpr');
    const members = set
      ? (set.content ?? [])
      : row?.row_format === 'COERCE_IMPLICIT_CAST'
        ? row.args
        : undefined;
    if (!members) return outputOrExpression(node, context, targets, 'GROUP BY');
    return `${(set?.kind && KEYWORDS[set.kind]) ?? ''}(${members.map(compile).join(', ')})`;
  };
  const keys = select.groupClause.map(compile);
  return ` GROUP BY ${[...keys, ...dependentColumns(keys, context, targets)].join(', ')}`;
}

/** Grouping by a table's primary key lets a query use that table's other columns. DuckDB needs them listed. */
function dependentColumns(
  keys: readonly string[],
  { scope }: Context,
  targets: readonly ScopeColumn[],
): string[] {
  const grouped = new Set(keys.map((key) => targets[Number(key) - 1]?.value.sql ?? key));
  return scope.ranges
    .filter(({ primaryKey }) => primaryKey?.every(({ value }) => grouped.has(value.sql)))
    .flatMap(({ columns }) => columns.map(({ value }) => value.sql))
    .filter((sql) => !grouped.has(sql));
}
