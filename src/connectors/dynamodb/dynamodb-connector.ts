import type { TableConnector } from '../api/table-connector.js';
import { checkAccess } from './client/check-access.js';
import { DynamodbClient } from './client/dynamodb-client.js';
import { sampleItems } from './client/read-pages.js';
import { schemaOf } from './client/table-schema.js';
import { dynamodbOptions, type DynamodbOptions } from './dynamodb-options.js';
import { inferColumns } from './read/infer-columns.js';
import { scanTable } from './read/scan-table.js';
import { divideSegments, SEGMENT } from './read/segments.js';
import { bindingsOf } from './values/binding.js';
import { SNAPSHOT } from './values/item-key.js';
import { assertWritable, createTable, dropTable, tableNames, targetSchema } from './write/manage-tables.js';
import { writeItems } from './write/write-items.js';

export const dynamodbConnector: TableConnector<DynamodbOptions> = {
  kind: 'table',
  name: 'dynamodb',
  summary: 'A table of Amazon DynamoDB',
  options: dynamodbOptions,
  splitColumns: [SEGMENT],

  check: (options, context) => checkAccess(new DynamodbClient(options, context)),

  async describe(options, context) {
    const client = new DynamodbClient(options, context);
    const schema = await schemaOf(client);
    return { columns: inferColumns(schema.keys, await sampleItems(client, schema, options.sample_size)) };
  },

  scan: ({ options, columns }, request, context) =>
    scanTable(new DynamodbClient(options, context), columns, request),
  divide: ({ options, columns }) => Promise.resolve(divideSegments(options, columns)),
  takesConcurrentInserts: ({ options }) => options.save_mode === 'append',
  insert: ({ options, columns }, insert, context) =>
    writeItems(new DynamodbClient(options, context), columns, { insert }),
  changeRows: ({ options, columns }, request, context) =>
    writeItems(new DynamodbClient(options, context), columns, request),

  rowKey({ options }) {
    assertWritable(options);
    return Promise.resolve([SNAPSHOT]);
  },

  async upsertKey({ options, columns }, context) {
    const schema = await targetSchema(new DynamodbClient(options, context), columns);
    const keyed = bindingsOf(columns, schema).filter(({ key }) => key);
    return keyed.length === schema.keys.length ? keyed.map(({ column }) => column) : undefined;
  },

  create: ({ options, columns }, context) => createTable(new DynamodbClient(options, context), columns),
  drop: ({ options }, context) => dropTable(new DynamodbClient(options, context)),

  /** DynamoDB has no schemas, so any name stands for all tables of the region. */
  async listTables(options, _schema, context) {
    const names = await tableNames(new DynamodbClient(options, context));
    return names.map((name) => ({ name, options: { table: name } }));
  },
};
