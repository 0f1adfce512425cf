import { SqlState } from '../../errors/sql-state.js';
import type { Expression } from '../expression.js';
import { castSql, guarded, mapList, usingOnce } from '../sql-pieces.js';
import type { ExpressionType } from './expression-type.js';

export function dimensionsOf(type: ExpressionType): number {
  return type.kind === 'array' ? 1 + dimensionsOf(type.element) : 0;
}

/** SQL for the length of each dimension. */
export function lengthsOf({ sql, type }: Expression): string[] {
  return Array.from({ length: dimensionsOf(type) }, (_, depth) => `len(${sql}${'[1]'.repeat(depth)})`);
}

/** The list of an array's values, whatever its dimensions. */
export function flattened(sql: string, type: ExpressionType): string {
  return type.kind === 'array' && type.element.kind === 'array'
    ? flattened(`flatten(${sql})`, type.element)
    : sql;
}

/** The array with `map` applied to each of its values. */
export function mapValues(sql: string, type: ExpressionType, map: (value: string) => string): string {
  return type.kind === 'array' ? mapList(sql, (item) => mapValues(item, type.element, map)) : map(sql);
}

/** An array that was put together from arrays, which must all have the same shape. */
export function rectangular(array: Expression): Expression {
  const { type } = array;
  if (type.kind !== 'array' || type.element.kind !== 'array') return array;
  const shape = (sql: string): string =>
    `[${lengthsOf({ sql, type: type.element })
      .map((length) => `coalesce(${length}, 0)`)
      .join(', ')}]`;
  const sql = usingOnce([array], ([list = '']) =>
    guarded(
      `(CASE WHEN len(${list}) > 0 AND coalesce(len(${list}[1]), 0) = 0 THEN ${castSql('[]', type)} ELSE ${list} END)`,
      [
        `list_unique(${mapList(list, shape)}) > 1`,
        SqlState.arraySubscriptError,
        'multidimensional arrays must have sub-arrays with matching dimensions',
      ],
    ),
  );
  return { sql, type };
}
