import type { Node, SelectStmt } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { joinConditions } from '../expressions/comparison.js';
import { compileCondition, compileExpression } from '../expressions/compile-expression.js';
import { condition } from '../types/coerce.js';
import { equalityKey } from '../types/sort-key.js';
import { compileFrom } from './from.js';
import { compileGrouping, previewKeys } from './grouping.js';
import { compileEnding } from './limit.js';
import { compileKey, compileSortKeys, keySql, type SortKey } from './order.js';
import { selectList, type Query } from './query.js';
import type { ScopeColumn } from './scope.js';
import { SetCalls, barringSets } from './set-calls.js';
import { Summary, distinctKeys } from './summary.js';
import { compileTargets } from './targets.js';

export function compileSelect(select: SelectStmt, outer: Context): Query {
  const from = compileFrom(select.fromClause, outer);
  const windows = bodiesOf(select.windowClause, 'WindowDef');
  const sets = new SetCalls(outer.compilation);
  const subqueries = (select.groupClause ?? select.distinctClause) && new Map<string, Expression>();
  const mayReadSource = from.visible.ranges.length <= 1 && outer.compilation.scans.length > 0;
  const names = from.visible.columns.map(({ value }) => value.sql);
  const summary = mayReadSource ? new Summary(names, outer.compilation) : undefined;
  const scope = { ...from.visible, windows, sets, subqueries, summary, parent: outer.scope };
  const context = { ...outer, scope: { ...scope, groupKeys: previewKeys(select, { ...outer, scope }) } };
  // As in PostgreSQL, the targets come first: a parameter takes its type from its first mention.
  const targets = compileTargets(select.targetList, context);
  const where = compileClause('WHERE', select.whereClause, context);
  const grouping = compileGrouping(select, context, targets);
  const having = compileClause('HAVING', select.havingClause, context);
  const order = compileSortKeys(select.sortClause, context, targets);
  const distinct = compileDistinct(select, order, context, targets);
  if (grouping.clause || having) sets.noteAggregate();
  if (select.limitOption === 'LIMIT_OPTION_WITH_TIES' && (distinct || sets.uses > 0))
    throw unsupported('WITH TIES beside DISTINCT or a set-returning function');
  const values = targets.map(({ value }) => value);
  const ending = compileEnding(select, order, outer);
  const source = `${from.sql && ` FROM ${from.sql}`}${where}`;
  if (sets.uses > 0) summary?.refuse();
  return {
    sql: sets.expand(
      `SELECT ${distinct}${selectList(values.map(({ sql }) => sql))}`,
      summary?.finish(source, grouping.clause ? grouping.keys : distinctKeys(distinct, values)) ?? source,
      grouping.clause + having + ending,
      grouping.keys,
    ),
    columns: targets.map(({ name, value }) => ({
      name,
      type: value.type,
      open: value.resolve && value,
      origin: value.origin,
    })),
  };
}

export function compileClause(keyword: string, node: Node | undefined, context: Context): string {
  return node ? ` ${keyword} ${compileTest(node, barringSets(context, keyword), keyword)}` : '';
}

/** A condition for which NULL means the same as false, which lets DuckDB plan `(a, b) IN (SELECT ...)` as a join. */
function compileTest(node: Node, context: Context, construct: string): string {
  const { boolop, args = [] } = bodyOf(node, 'BoolExpr') ?? {};
  if (boolop === 'AND_EXPR')
    return joinConditions(
      'AND',
      args.map((arg) => compileTest(arg, context, 'AND')),
    ).sql;
  if (!bodyOf(node, 'SubLink')) return compileCondition(node, context, construct);
  const test = compileExpression(node, context);
  return test.isTrueSql ?? condition(test, construct);
}

function compileDistinct(
  { distinctClause }: SelectStmt,
  order: readonly SortKey[],
  context: Context,
  targets: readonly ScopeColumn[],
): string {
  if (!distinctClause) return '';
  const keys = distinctClause
    .filter((node) => Object.keys(node).length > 0)
    .map((node) => keySql(compileKey(node, context, targets, 'ORDER BY')));
  if (keys.length === 0) {
    const values = targets.map(({ value }) => value);
    const isPlain = values.every((value) => equalityKey(value) === value.sql);
    if (order.every(({ position }) => position))
      return isPlain ? 'DISTINCT ' : `DISTINCT ON (${values.map(equalityKey).join(', ')}) `;
    throw new SluiceError(
      SqlState.invalidColumnReference,
      'for SELECT DISTINCT, ORDER BY expressions must appear in select list',
    );
  }
  if (order.slice(0, new Set(keys).size).every((key) => keys.includes(keySql(key))))
    return `DISTINCT ON (${keys.join(', ')}) `;
  throw new SluiceError(
    SqlState.invalidColumnReference,
    'SELECT DISTINCT ON expressions must match initial ORDER BY expressions',
  );
}
