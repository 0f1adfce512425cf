import type { Node, SelectStmt } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileCondition } from '../expressions/compile-expression.js';
import { compileFrom } from './from.js';
import { compileGrouping } from './grouping.js';
import { compileOrder, outputOrExpression } from './order.js';
import { selectList, type Query } from './query.js';
import type { ScopeColumn } from './scope.js';
import { compileTargets } from './targets.js';

export function compileSelect(select: SelectStmt, outer: Context): Query {
  const from = compileFrom(select.fromClause, outer);
  const windows = bodiesOf(select.windowClause, 'WindowDef');
  const context = { ...outer, scope: { ...from.visible, windows, parent: outer.scope } };
  // As in PostgreSQL, the targets come first: a parameter takes its type from its first mention.
  const targets = compileTargets(select.targetList, context);
  const clauses = [
    `SELECT ${compileDistinct(select, context, targets)}${selectList(targets.map(({ value }) => value.sql))}`,
    from.sql && ` FROM ${from.sql}`,
    compileClause('WHERE', select.whereClause, context),
    compileGrouping(select, context, targets),
    compileClause('HAVING', select.havingClause, context),
    compileOrder(select.sortClause, context, targets),
  ];
  return {
    sql: clauses.join(''),
    columns: targets.map(({ name, value }) => ({ name, type: value.type, open: value.resolve && value })),
  };
}

export function compileClause(keyword: string, node: Node | undefined, context: Context): string {
  return node ? ` ${keyword} ${compileCondition(node, context, keyword)}` : '';
}

function compileDistinct(
  { distinctClause, sortClause }: SelectStmt,
  context: Context,
  targets: readonly ScopeColumn[],
): string {
  if (!distinctClause) return '';
  const keyOf = (node: Node): string => outputOrExpression(node, context, targets, 'ORDER BY');
  const order = bodiesOf(sortClause, 'SortBy').flatMap(({ node }) => (node ? keyOf(node) : []));
  const keys = distinctClause.filter((node) => Object.keys(node).length > 0).map(keyOf);
  if (keys.length === 0) {
    if (order.every((key) => Number.isInteger(Number(key)))) return 'DISTINCT ';
    throw new SluiceError(
      SqlState.invalidColumnReference,
      'for SELECT DISTINCT, ORDER BY expressions must appear in select list',
    );
  }
  if (order.slice(0, new Set(keys).size).every((key) => keys.includes(key)))
    return `DISTINCT ON (${keys.join(', ')}) `;
  throw new SluiceError(
    SqlState.invalidColumnReference,
    'SELECT DISTINCT ON expressions must match initial ORDER BY expressions',
  );
}
