import { typeName } from '../../types/sql-type.js';
import type { Dialect } from '../sql/database.js';
import { bound, sql } from '../sql/sql.js';

export const postgresDialect: Dialect = {
  version: `SELECT 'PostgreSQL ' || pg_catalog.split_part(pg_catalog.current_setting('server_version'), ' ', 1)`,
  quoteName: (name) => `"${name.replaceAll('"', '""')}"`,
  placeholder: (number) => `$${number}`,
  typeOf: typeName,

  sortedWithNulls: (expression, descending, nullsFirst) =>
    `${expression}${descending ? ' DESC' : ''} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,

  listTables: (schema) => sql`
    SELECT c.relname FROM pg_catalog.pg_namespace n
    LEFT JOIN pg_catalog.pg_class c
      ON c.relnamespace = n.oid AND c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
      AND pg_catalog.has_any_column_privilege(c.oid, 'SELECT, INSERT')
      AND EXISTS (SELECT FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped)
    WHERE n.nspname = ${bound(schema)} ORDER BY 1`,

  keyColumn: (schema, table) => sql`
    SELECT a.attname FROM pg_catalog.pg_index i
    JOIN pg_catalog.pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[0]
    WHERE i.indisprimary AND i.indrelid = pg_catalog.to_regclass(format('%I.%I', ${bound(schema)}::text, ${bound(table)}::text))`,

  // LOCK TABLE would need more privileges than the write does, and hold up everybody.
  lockTable: (table) =>
    sql`SELECT pg_catalog.pg_advisory_xact_lock(hashtextextended(${bound(`sluice: ${table}`)}, 0))`,

  createTemporary: (table, query) => [`CREATE TEMPORARY TABLE ${table} AS ${query}`],

  applyChanges({ table, changes, condition, counted, assigned }) {
    const assignments = assigned?.map((name) => `${name} = c.${name}`).join(', ');
    const change =
      assignments === undefined
        ? `DELETE FROM ${table} AS t USING ${changes} AS c`
        : `UPDATE ${table} AS t SET ${assignments} FROM ${changes} AS c`;
    return [
      `ANALYZE ${changes}`,
      `WITH met AS (${change} WHERE ${condition} RETURNING ${counted}) SELECT count(*) FROM (SELECT DISTINCT * FROM met) AS d`,
      `DROP TABLE pg_temp.${changes}`,
    ];
  },
};
