export const MIXED_COLUMNS =
  'id bigint, shop integer, price numeric(10,2), ratio float8, note text, at timestamp';

/** For `read_csv`. */
export const DUCKDB_COLUMNS = MIXED_COLUMNS.replace(/(\w+) (\S+?)(, |$)/g, `"$1": '$2'$3`);

/** A query that means the same to PostgreSQL, DuckDB and Sluice. */
export function mixedRows(last: number, first = 1): string {
  return `SELECT id, CAST(id * 7919 % 1000 AS integer) AS shop, CAST(id * 31 % 100000 * 0.01 AS numeric(10,2)) AS price,
      CAST(id % 997 AS float8) / 8 + 0.0625 AS ratio, 'order ' || id * 104729 % 1000003 || ' of a customer' AS note,
      timestamp '2024-01-01' + id * interval '7 seconds' AS "at"
    FROM generate_series(CAST(${first} AS bigint), ${last}) AS numbers(id)`;
}

/** An aggregate that reads a column of each kind. */
export function summaryOf(table: string): string {
  return `SELECT shop % 10 AS shops, count(*), sum(price), max(ratio), max(note), max("at") FROM ${table} GROUP BY 1 ORDER BY 1`;
}
