import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { invalidOption } from '../../api/invalid-option.js';
import { missingTable } from '../../keyed/key-errors.js';
import { needed } from '../../keyed/needed-option.js';
import { strangeReply } from '../../web/refusal.js';
import type { DynamodbClient } from './dynamodb-client.js';
import type { IndexDescription, KeyedDescription, KeyType, TableDescription } from './protocol.js';

export interface KeyAttribute {
  readonly name: string;
  readonly type: KeyType;
  readonly maxBytes: number;
}

/** A table, or the index that is read in its place. */
export interface TableSchema {
  readonly name: string;
  readonly status: string;
  /** The partition key, and then the sort key if there is one. */
  readonly keys: readonly KeyAttribute[];
  /** The names of all attributes that are keys, of the table or of any index. */
  readonly defined: readonly string[];
  readonly bytes: number;
  /** Units in a second. They are 0 for a table that is billed by request. */
  readonly provisioned: { readonly read: number; readonly write: number };
  /** For an index that holds only some attributes, their names. */
  readonly projected?: readonly string[];
}

export function keyAttribute(name: string, type: KeyType, position: number): KeyAttribute {
  return { name, type, maxBytes: position === 0 ? 2048 : 1024 };
}

export async function schemaOf(client: DynamodbClient): Promise<TableSchema> {
  const schema = await findSchema(client);
  if (schema) return schema;
  throw missingTable(needed('table', client.options.table));
}

/** Undefined if there is no such table. */
export async function findSchema(client: DynamodbClient): Promise<TableSchema | undefined> {
  const name = needed('table', client.options.table);
  const reply = await client.call('DescribeTable', { TableName: name }).catch((error: unknown) => {
    if (SluiceError.from(error).code === SqlState.undefinedTable) return undefined;
    throw error;
  });
  if (!reply) return undefined;
  const { Table: table } = reply;
  if (!table) throw strangeReply('run DescribeTable', "DynamoDB's");

  const index = client.options.index === undefined ? undefined : indexOf(table, client.options.index);
  const keys = keysOf(index ?? table, table);
  const { ReadCapacityUnits: read = 0, WriteCapacityUnits: write = 0 } =
    index?.ProvisionedThroughput ?? table.ProvisionedThroughput ?? {};
  const { ProjectionType = 'ALL', NonKeyAttributes = [] } = index?.Projection ?? {};
  const keyNames = [...keys, ...keysOf(table, table)].map((key) => key.name);
  return {
    name,
    status: table.TableStatus,
    keys,
    defined: table.AttributeDefinitions?.map(({ AttributeName }) => AttributeName) ?? [],
    bytes: table.TableSizeBytes ?? 0,
    provisioned: { read, write },
    projected: ProjectionType === 'ALL' ? undefined : [...keyNames, ...NonKeyAttributes],
  };
}

function indexOf(table: TableDescription, name: string): IndexDescription {
  const indexes = [...(table.GlobalSecondaryIndexes ?? []), ...(table.LocalSecondaryIndexes ?? [])];
  const index = indexes.find(({ IndexName }) => IndexName === name);
  if (index) return index;
  throw invalidOption('index', 'names no index of the table');
}

/** A table that is being deleted may have none left. */
function keysOf(
  { KeySchema = [] }: KeyedDescription,
  { AttributeDefinitions }: TableDescription,
): KeyAttribute[] {
  return KeySchema.map(({ AttributeName: name }, position) => {
    const definition = AttributeDefinitions?.find(({ AttributeName }) => AttributeName === name);
    return keyAttribute(name, definition?.AttributeType ?? 'S', position);
  });
}
