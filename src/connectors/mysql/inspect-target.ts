import type { FieldPacket } from 'mysql2';
import type { TextRow } from '../../types/row-batch.js';
import type { RemoteColumn, RemoteTable } from '../sql/remote-table.js';
import { bound, sql, type Sql } from '../sql/sql.js';
import { subqueryOf, type TableName, type Target } from '../sql/target.js';
import { quoteTable } from '../sql/write/create-table.js';
import { factsOfField } from './facts-of-field.js';
import { mysqlColumn } from './mysql-column.js';
import { mysqlDialect as dialect } from './mysql-dialect.js';
import type { MysqlOptions } from './mysql-options.js';

type Run = (statement: Sql) => Promise<{ rows: readonly TextRow[]; fields: readonly FieldPacket[] }>;

export async function inspectTarget(
  target: Target,
  options: MysqlOptions,
  run: Run,
): Promise<RemoteTable | undefined> {
  if ('table' in target) return inspectTable(target, options, run);
  const source = subqueryOf(target.query);
  const { fields } = await run(`SELECT * FROM ${source} AS t LIMIT 0`);
  const columns = fields.map((field) => mysqlColumn(factsOfField(field), options));
  return { source, columns, locators: [], version: versionOf(columns), takesBulk: true };
}

async function inspectTable(
  name: TableName,
  options: MysqlOptions,
  run: Run,
): Promise<RemoteTable | undefined> {
  const { table, schema = options.dbname } = name;
  const named = sql`table_schema = ${bound(schema)} AND table_name = ${bound(table)}`;
  const { rows } = await run(sql`
    SELECT column_name, column_type, character_maximum_length, collation_name, is_nullable, column_default, extra,
      column_key, (
        SELECT engine FROM information_schema.tables JOIN information_schema.engines USING (engine)
        WHERE ${named} AND transactions <> 'YES')
    FROM information_schema.columns WHERE ${named} ORDER BY ordinal_position`);
  const [first] = rows;
  if (!first) return undefined;
  const columns = rows.map(([column, type, length, collation, nullable, fallback, extra]) => {
    const facts = {
      name: column ?? '',
      type: type ?? '',
      length: length ? Number(length) : undefined,
      collation: collation ?? undefined,
      isNullable: nullable === 'YES',
      hasDefault: fallback !== null || /auto_increment/i.test(extra ?? ''),
      isGenerated: /(VIRTUAL|STORED|PERSISTENT) GENERATED/i.test(extra ?? ''),
    };
    return mysqlColumn(facts, options);
  });
  const engine = first.at(-1);
  return {
    source: quoteTable({ schema, table }, dialect),
    schema,
    columns,
    locators: columns.filter((_, index) => rows[index]?.[7] === 'PRI').map(({ locator }) => locator),
    version: versionOf(columns),
    unwritable: engine
      ? `its engine ${engine} has no transactions, so a failure would leave a part of the rows`
      : undefined,
    takesBulk: true,
  };
}

/** The server keeps no version of a row, so a digest of all of its values stands for one. */
function versionOf(columns: readonly RemoteColumn[]): string {
  // The text of a FLOAT has only six digits.
  const values = columns.map(({ reference, type }) =>
    type.kind === 'float4' ? `${reference} + 0e0` : reference,
  );
  return `SHA2(CONCAT_WS(',', ${values.map((value) => `IFNULL(SHA2(${value}, 224), '')`).join(', ')}), 256)`;
}
