import type { FuncCall } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, present } from '../ast.js';
import { namesColumn, type Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import type { Call } from '../functions/definition.js';
import { compileSortKeys, sortDirection } from '../query/order.js';
import { isColumn, mapList, namesOuterColumn, struct } from '../sql-pieces.js';
import { assertComparable, equalityKey, sortKey } from '../types/sort-key.js';
import { compileAll, compileCondition } from './compile-expression.js';
import { compileWindow } from './window.js';

/** With DISTINCT or WITHIN GROUP, PostgreSQL feeds an aggregate its values in order, which shows in the result of these. */
const ORDER_SENSITIVE = ['list', 'string_agg', 'mode'];

/** DISTINCT, ORDER BY, WITHIN GROUP, FILTER and OVER, for each DuckDB aggregate that the call is made of. */
export function compileAggregateClauses(
  call: FuncCall,
  args: readonly Expression[],
  context: Context,
): Pick<Call, 'aggregate' | 'isDistinct' | 'direction'> {
  const filter = call.agg_filter && compileCondition(call.agg_filter, context, 'FILTER');
  const over = call.over ? ` OVER (${compileWindow(call.over, context)})` : '';
  const suffix = `${filter ? ` FILTER (WHERE ${filter})` : ''}${over}`;
  // DuckDB computes the arguments for rows that FILTER turns away too, and might fail on them.
  const filtered = (sql: string): string =>
    filter && namesColumn(sql) && !isColumn(sql) && !sql.includes('OVER (')
      ? `(CASE WHEN ${filter} THEN ${sql} END)`
      : sql;
  const write = (name: string, values: readonly string[], order: readonly string[]): string => {
    const sql = `${name}(${call.agg_distinct ? 'DISTINCT ' : ''}${values.map(filtered).join(', ')}${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''})${suffix}`;
    if (over) return sql;
    const { summary, parent } = context.scope;
    // An aggregate of an enclosing query's columns belongs to that query.
    if (namesOuterColumn(sql)) for (let level = parent; level; level = level.parent) level.summary?.refuse();
    const countsRows = name === 'count' && Boolean(args[0]?.constant) && values[0] === args[0]?.sql;
    if (call.agg_distinct || suffix || order.length > 0) summary?.refuse();
    else if (summary) return summary.call(name, countsRows ? ['*'] : values);
    return sql;
  };

  if (call.agg_within_group) {
    const direction = sortDirection(present(bodiesOf(call.agg_order, 'SortBy')[0]));
    const order = [`${filtered(sortKey(present(args.at(-1))))} ${direction}`];
    return {
      aggregate: (name, ...sql) => write(name, sql, ORDER_SENSITIVE.includes(name) ? order : []),
      direction,
    };
  }
  const keys = compileSortKeys(call.agg_order, context);
  if (!call.agg_distinct) {
    const order = keys.map(({ value, direction }) => `${filtered(sortKey(value))} ${direction}`);
    return { aggregate: (name, ...sql) => write(name, sql, order) };
  }

  const value = present(args[0]);
  assertComparable(value.type);
  const given = keys.length > 0 ? compileAll(call.args, context).map(({ sql }) => sql) : [];
  if (keys.some(({ value: { sql } }) => !given.includes(sql) && !sql.includes('SELECT '))) {
    throw new SluiceError(
      SqlState.invalidColumnReference,
      'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list',
    );
  }
  const direction = keys[0]?.direction ?? 'ASC NULLS LAST';
  const aggregate = (name: string, ...sql: string[]): string => {
    if (!ORDER_SENSITIVE.includes(name))
      return write(name, name === 'count' && sql[0] === value.sql ? [equalityKey(value)] : sql, []);
    const first = present(sql[0]);
    if (first !== value.sql || sortKey(value) === first)
      return write(name, sql, [`${filtered(first)} ${direction}`]);
    // DuckDB orders distinct values by nothing but themselves, so they take their key along.
    const keyed = struct([sortKey(value), first]);
    return mapList(write(name, [keyed], [`${filtered(keyed)} ${direction}`]), (pair) => `${pair}.c1`);
  };
  return { aggregate, isDistinct: true };
}
