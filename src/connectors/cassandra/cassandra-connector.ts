import type { TableConnector } from '../api/table-connector.js';
import { cassandraOptions, type CassandraOptions } from './cassandra-options.js';
import { CassandraSession } from './client/cassandra-session.js';
import { scanTable } from './read/scan-table.js';
import { divideRing, TOKEN } from './read/token-ranges.js';
import { bindColumns, describeColumns } from './schema/bind-columns.js';
import { checkCluster, createTable, dropTable, listTables, targetSchema } from './schema/manage-tables.js';
import { primaryKeyOf, schemaOf } from './schema/table-schema.js';
import { ROW_KEY } from './values/row-key.js';
import { writeRows } from './write/write-rows.js';

export const cassandraConnector: TableConnector<CassandraOptions> = {
  kind: 'table',
  name: 'cassandra',
  summary: 'A table of Apache Cassandra',
  options: cassandraOptions,
  splitColumns: [TOKEN],

  check: async (options, context) => checkCluster(await CassandraSession.open(options, context)),

  async describe(options, context) {
    return { columns: describeColumns(await schemaOf(await CassandraSession.open(options, context))) };
  },

  scan: async ({ options, columns }, request, context) =>
    scanTable(await CassandraSession.open(options, context), columns, request),
  divide: async ({ options, columns }, count, context) =>
    divideRing(await CassandraSession.open(options, context), columns, count),
  takesConcurrentInserts: ({ options }) => options.save_mode === 'append',
  insert: async ({ options, columns }, insert, context) =>
    writeRows(await CassandraSession.open(options, context), columns, { insert }),
  changeRows: async ({ options, columns }, request, context) =>
    writeRows(await CassandraSession.open(options, context), columns, request),
  rowKey: () => Promise.resolve([ROW_KEY]),

  async upsertKey({ options, columns }, context) {
    const schema = await targetSchema(await CassandraSession.open(options, context), columns);
    const key = primaryKeyOf(schema);
    const keyed = bindColumns(columns, schema).filter(({ source }) => key.includes(source));
    return keyed.length === key.length ? keyed.map(({ column }) => column) : undefined;
  },

  create: async ({ options, columns }, context) =>
    createTable(await CassandraSession.open(options, context), columns),
  drop: async ({ options }, context) => dropTable(await CassandraSession.open(options, context)),
  listTables: async (options, keyspace, context) =>
    listTables(await CassandraSession.open(options, context), keyspace),
};
