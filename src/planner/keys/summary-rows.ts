import { columnAt } from '../../duckdb-sql/storage-type.js';
import type { Group, Ordering } from '../relation/relation.js';
import { inexact, selected, valueOver, type KeyRows } from './key-rows.js';

/** An aggregate over more rows than the statement's would have another value, so it is known only of exact ones. */
export function groupedRows(rows: KeyRows, { groups, aggregates }: Group): KeyRows {
  const keys = groups.map((group) => valueOver(rows, group));
  if (!rows.isExact || keys.includes(undefined)) {
    // Without GROUP BY there is a row even where the input has none.
    return inexact(groups.length > 0 ? selected(rows, keys) : selected({ ...rows, sql: 'SELECT NULL' }, []));
  }
  const values = aggregates.map((call) => {
    const operands = call?.operands.map((operand) => valueOver(rows, operand));
    if (!call || !operands || operands.includes(undefined)) return undefined;
    return `${call.name}(${call.isDistinct ? 'DISTINCT ' : ''}${operands.join(', ')})`;
  });
  return selected(
    rows,
    [...keys, ...values],
    ` GROUP BY ${keys.map((_, index) => index + 1).join(', ') || '()'}`,
  );
}

/** The first `count` rows and all that tie with one of them, since the statement may pick any of those. */
export function topRows(rows: KeyRows, order: readonly Ordering[], count: number): KeyRows {
  const keys = order.flatMap(({ value }) => valueOver(rows, value) ?? []);
  if (!rows.isExact || keys.length === 0 || keys.length < order.length) return inexact(rows);
  const directions = order.map(
    ({ descending, nullsFirst }, index) =>
      `${index + 1} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
  );
  const named = keys.map((key, index) => `${key} AS top_${columnAt(index)}`);
  const top = `SELECT ${named.join(', ')} FROM (${rows.sql}) ORDER BY ${directions.join(', ')} LIMIT ${count}`;
  const ties = keys.map((key, index) => `${key} IS NOT DISTINCT FROM top_${columnAt(index)}`);
  return inexact({ ...rows, sql: `SELECT * FROM (${rows.sql}) SEMI JOIN (${top}) ON ${ties.join(' AND ')}` });
}
