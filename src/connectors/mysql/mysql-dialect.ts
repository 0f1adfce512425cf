import type { Dialect } from '../sql/database.js';
import { bound, sql } from '../sql/sql.js';
import { newColumnType } from './new-column-type.js';

export const mysqlDialect: Dialect = {
  version: `SELECT CONCAT(IF(VERSION() LIKE '%MariaDB%', 'MariaDB ', 'MySQL '), SUBSTRING_INDEX(VERSION(), '-', 1))`,
  quoteName: (name) => `\`${name.replaceAll('`', '``')}\``,
  placeholder: () => '?',
  typeOf: newColumnType,

  sortedWithNulls(expression, descending, nullsFirst) {
    const item = `${expression}${descending ? ' DESC' : ''}`;
    // By itself the server takes NULL for the least value.
    return nullsFirst === descending ? `${expression} <=> NULL${nullsFirst ? ' DESC' : ''}, ${item}` : item;
  },

  listTables: (schema) => sql`
    SELECT table_name FROM information_schema.tables WHERE table_schema = ${bound(schema)} AND table_type <> 'SEQUENCE'
    UNION ALL SELECT NULL FROM information_schema.schemata WHERE schema_name = ${bound(schema)} ORDER BY 1`,

  keyColumn: (schema, table) => sql`
    SELECT column_name FROM information_schema.statistics
    WHERE table_schema = ${bound(schema)} AND table_name = ${bound(table)} AND index_name = 'PRIMARY' AND seq_in_index = 1`,

  // LOCK TABLES would end the transaction. This locks the first row, or the gap where one would go.
  lockTable: (table) => `SELECT 1 FROM ${table} LIMIT 1 FOR UPDATE`,

  createTemporary: (table, query, indexed) => [
    // A rollback does not remove one.
    `DROP TEMPORARY TABLE IF EXISTS ${table}`,
    `CREATE TEMPORARY TABLE ${table} (INDEX (${indexed})) ${query}`,
  ],

  applyChanges({ table, changes, condition, counted, assigned }) {
    const pairs = `${table} AS t JOIN ${changes} AS c ON ${condition}`;
    const assignments = assigned?.map((name) => `t.${name} = c.${name}`).join(', ');
    return [
      `SELECT count(DISTINCT ${counted}) FROM ${pairs} FOR UPDATE`,
      assignments === undefined ? `DELETE t FROM ${pairs}` : `UPDATE ${pairs} SET ${assignments}`,
      `DROP TEMPORARY TABLE ${changes}`,
    ];
  },
};
