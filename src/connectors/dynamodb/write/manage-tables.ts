import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { typeName } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import { findKeyColumn } from '../../keyed/key-column.js';
import { existingTable, missingTable } from '../../keyed/key-errors.js';
import { needed } from '../../keyed/needed-option.js';
import { strangeReply } from '../../web/refusal.js';
import type { DynamodbClient } from '../client/dynamodb-client.js';
import { findSchema, keyAttribute, schemaOf, type TableSchema } from '../client/table-schema.js';
import type { DynamodbOptions } from '../dynamodb-options.js';
import { storedType } from '../values/write-attribute.js';

/** How long a table may take to come or to go. */
const PATIENCE_MS = 300_000;

/** The status of a table that only the options describe. */
export const PLANNED = 'PLANNED';

export function assertWritable({ index }: DynamodbOptions): void {
  if (index !== undefined)
    throw unsupported('writing through an index', 'Register the table without "index".');
}

/** The table that a write goes to: the one that is there, or else the one that it will create. */
export async function targetSchema(client: DynamodbClient, columns: readonly Column[]): Promise<TableSchema> {
  const { options } = client;
  assertWritable(options);
  const schema = await findSchema(client);
  if (!schema && options.partition_key === undefined) throw missingTable(needed('table', options.table));
  return schema ?? plannedSchema(options, columns);
}

function plannedSchema(options: DynamodbOptions, columns: readonly Column[]): TableSchema {
  const partitionKey = needed('partition_key', options.partition_key);
  const names = options.sort_key === undefined ? [partitionKey] : [partitionKey, options.sort_key];
  const keys = names.map((name, position) => {
    const option = position === 0 ? 'partition_key' : 'sort_key';
    const column = findKeyColumn(name, columns);
    if (!column) throw invalidOption(option, 'names no column of the table');
    const type = storedType(column.type);
    if (!type || type === 'BOOL')
      throw invalidOption(option, `names a column of type ${typeName(column.type)}, which cannot be a key`);
    return keyAttribute(column.field ?? name, type, position);
  });
  if (keys[0]?.name === keys[1]?.name) throw invalidOption('sort_key', 'names the partition key');
  return {
    name: needed('table', options.table),
    status: PLANNED,
    keys,
    defined: keys.map(({ name }) => name),
    bytes: 0,
    provisioned: { read: 0, write: 0 },
  };
}

/** Asks for a table that is billed by request. False if there is one of that name already. */
export async function beginCreating(client: DynamodbClient, { name, keys }: TableSchema): Promise<boolean> {
  let mayBeOurs = false;
  const input = {
    TableName: name,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: keys.map((key, position) => ({
      AttributeName: key.name,
      KeyType: position === 0 ? 'HASH' : 'RANGE',
    })),
    AttributeDefinitions: keys.map((key) => ({ AttributeName: key.name, AttributeType: key.type })),
  };
  return client.call('CreateTable', input, { onDoubt: () => (mayBeOurs = true) }).then(
    () => true,
    (error: unknown) => {
      if (SluiceError.from(error).code === SqlState.objectInUse) return mayBeOurs;
      throw error;
    },
  );
}

/** A new table may not even be described at first. */
export function awaitCreation(client: DynamodbClient): Promise<void> {
  return waitWhile(client, 'created', (status) => status === undefined || status === 'CREATING');
}

export async function createTable(client: DynamodbClient, columns: readonly Column[]): Promise<void> {
  assertWritable(client.options);
  const schema = plannedSchema(client.options, columns);
  if (!(await beginCreating(client, schema))) throw existingTable(schema.name);
  await awaitCreation(client);
}

export async function dropTable(client: DynamodbClient): Promise<void> {
  assertWritable(client.options);
  await client.call('DeleteTable', { TableName: (await schemaOf(client)).name });
  await waitWhile(client, 'deleted', (status) => status === 'DELETING');
}

export async function tableNames(client: DynamodbClient): Promise<string[]> {
  const names: string[] = [];
  let start: string | undefined;
  do {
    const { TableNames, LastEvaluatedTableName } = await client.call('ListTables', {
      ExclusiveStartTableName: start,
    });
    if (!TableNames) throw strangeReply('run ListTables', "DynamoDB's");
    names.push(...TableNames);
    start = LastEvaluatedTableName;
  } while (start !== undefined);
  return names;
}

async function waitWhile(
  client: DynamodbClient,
  done: string,
  isBusy: (status?: string) => boolean,
): Promise<void> {
  const backoff = client.backoff(PATIENCE_MS);
  while (isBusy((await findSchema(client))?.status)) {
    if (!(await backoff.pause()))
      throw new SluiceError(
        SqlState.objectNotInPrerequisiteState,
        `the source's table is still being ${done}`,
      );
  }
}
