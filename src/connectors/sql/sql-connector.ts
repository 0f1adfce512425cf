import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ConnectorContext } from '../api/context.js';
import type { OptionSchema } from '../api/option-schema.js';
import type { SourceTable, TableConnector } from '../api/table-connector.js';
import type { Database } from './database.js';
import { aggregateTable } from './read/aggregate-table.js';
import { divideTable } from './read/divide-table.js';
import { scanTable } from './read/scan-table.js';
import { rowKey } from './row-key.js';
import { Link } from './sessions/link.js';
import type { SqlOptions } from './sql-options.js';
import { writableTargetOf } from './target.js';
import { quoteTable, tableDefinition } from './write/table-definition.js';
import { MARKS_TABLE } from './write/stream-marks.js';
import { writeTables } from './write/write-tables.js';

const LOGIN_OPTIONS = [
  'host',
  'port',
  'dbname',
  'user',
  'password',
  'sslmode',
  'ca_file',
  'cert_file',
] as const;

export function sqlConnector<Options extends SqlOptions>(
  database: Database<Options>,
  summary: string,
  schema: OptionSchema<Options>,
): TableConnector<Options> {
  const { name, dialect } = database;
  const link = (options: Options, context: ConnectorContext): Promise<Link> =>
    Link.open(database, options, context);
  const run = async (statement: string, options: Options, context: ConnectorContext): Promise<void> =>
    (await link(options, context)).writing(async (session) => void (await session.query(statement)));
  return {
    kind: 'table',
    name,
    summary,
    options: schema,
    takesUuids: true,

    check: async (options, context) => checkLogin(await link(options, context)),

    async describe(options, context) {
      const { columns } = await (await link(options, context)).inspect();
      return { columns: columns.map(({ shown }) => shown) };
    },
    scan: async ({ options, columns }, request, context) =>
      scanTable(await link(options, context), columns, request),
    aggregate: async ({ options, columns }, request, context) =>
      aggregateTable(await link(options, context), columns, request),
    divide: async ({ options, columns }, count, context) =>
      divideTable(await link(options, context), columns, count),
    takesConcurrentInserts: ({ options }) => options.save_mode === 'append' && options.query === undefined,
    insert: (table, request, context) => writeTables(database, [{ kind: 'insert', table, request }], context),

    async rowKey({ options, columns }, context) {
      writableTargetOf(options);
      return rowKey(await (await link(options, context)).inspect(), columns);
    },
    changeRows: (table, request, context) =>
      writeTables(database, [{ kind: 'change', table, request }], context),
    transactionKey: ({ options }) => JSON.stringify(LOGIN_OPTIONS.map((option) => options[option])),
    writeTogether: (writes, context) => writeTables(database, writes, context),

    async create({ options, columns }, context) {
      const definition = tableDefinition(writableTargetOf(options), columns, options.primary_key, dialect);
      await run(`CREATE TABLE ${definition}`, options, context);
    },
    drop: async ({ options }, context) =>
      run(`DROP TABLE ${quoteTable(writableTargetOf(options), dialect)}`, options, context),
    listTables: async (options, remoteSchema, context) =>
      listTables(await link(options, context), remoteSchema),
  };
}

async function checkLogin(link: Link): Promise<string> {
  const { host, port, user, schema } = link.options;
  const [[version] = []] = await link.reading((session) => session.query(link.dialect.version));
  const reached = `reached ${version} at ${host}:${port} as user "${user}"`;
  if (schema === undefined) return reached;
  await listTables(link, schema);
  return `${reached}, and found schema "${schema}"`;
}

async function listTables(link: Link, schema: string): Promise<SourceTable[]> {
  const rows = await link.reading((session) => session.query(link.dialect.listTables(schema)));
  if (rows.length === 0)
    throw new SluiceError(SqlState.invalidSchemaName, `the source has no schema "${schema}"`);
  return rows.flatMap(([table]) =>
    table && table !== MARKS_TABLE ? [{ name: table, options: { schema, table } }] : [],
  );
}
