import type { FieldPacket } from 'mysql2';
import type { Session } from '../sql/database.js';
import type { RemoteColumn, RemoteTable } from '../sql/remote-table.js';
import { bound, sql } from '../sql/sql.js';
import type { TableName } from '../sql/target.js';
import { quoteTable } from '../sql/write/table-definition.js';
import { factsOfField } from './facts-of-field.js';
import { mysqlColumn } from './mysql-column.js';
import { mysqlDialect as dialect } from './mysql-dialect.js';
import type { MysqlOptions } from './mysql-options.js';

export function queryTable(
  source: string,
  fields: readonly FieldPacket[],
  options: MysqlOptions,
): RemoteTable {
  const columns = fields.map((field) => mysqlColumn(factsOfField(field), options));
  return { source, columns, locators: [], version: versionOf(columns), takesBulk: true };
}

export async function inspectTable(
  name: TableName,
  options: MysqlOptions,
  session: Pick<Session, 'query'>,
): Promise<RemoteTable | undefined> {
  const { table, schema = options.dbname } = name;
  const named = sql`table_schema = ${bound(schema)} AND table_name = ${bound(table)}`;
  const rows = await session.query(sql`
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
