import type { Expression } from '../expression.js';

/** SQL that orders and compares as the value does in PostgreSQL. DuckDB misplaces an interval of mixed signs. */
export function sortKey({ sql, type }: Pick<Expression, 'sql' | 'type'>): string {
  return type.kind === 'interval' ? `pg.interval_span(${sql})` : sql;
}
