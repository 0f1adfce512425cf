import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { SourceTable } from '../../api/table-connector.js';
import { findKeyColumn } from '../../keyed/key-column.js';
import { existingTable, missingTable } from '../../keyed/key-errors.js';
import { needed } from '../../keyed/needed-option.js';
import type { CassandraOptions } from '../cassandra-options.js';
import type { CassandraSession } from '../client/cassandra-session.js';
import { parseCqlType, quoted } from './cql-type.js';
import {
  columnsIn,
  findSchema,
  nameList,
  pathOf,
  schemaOf,
  type CqlColumn,
  type TableSchema,
} from './table-schema.js';
import { cqlTypeText } from './type-mapping.js';

/** A table that only the options describe. */
interface PlannedSchema extends TableSchema {
  /** What follows the name in CREATE TABLE. */
  readonly definition: string;
}

/** The table that a write goes to: the one that is there, or else the one that it will create. */
export async function targetSchema(
  session: CassandraSession,
  columns: readonly Column[],
): Promise<TableSchema | PlannedSchema> {
  const { options } = session;
  const schema = await findSchema(session);
  if (!schema && !options.partition_key) throw missingTable(pathOf(options).join('.'));
  return schema ?? plannedSchema(options, columns);
}

export function plannedSchema(options: CassandraOptions, columns: readonly Column[]): PlannedSchema {
  const unused = new Set(columns);
  const take = (option: string, name: string): Column => {
    const column = findKeyColumn(name, columns);
    if (!column) throw invalidOption(option, `names no column of the table: "${name}"`);
    if (!unused.delete(column)) throw invalidOption(option, `names "${name}", which is in the key already`);
    return column;
  };
  const planned = (
    { name, field = name, type }: Column,
    role: CqlColumn['role'],
    descending?: boolean,
  ): CqlColumn => ({
    name: field,
    type: parseCqlType(cqlTypeText(type)),
    role,
    descending,
  });
  const partition = needed('partition_key', options.partition_key).map((name) =>
    planned(take('partition_key', name), 'partition_key'),
  );
  const clustering = (options.clustering_key ?? []).map(({ name, descending }) =>
    planned(take('clustering_key', name), 'clustering', descending),
  );
  const schema: TableSchema = {
    name: pathOf(options).map(quoted).join('.'),
    columns: [...partition, ...clustering, ...[...unused].map((column) => planned(column, 'regular'))],
  };
  return { ...schema, definition: definitionOf(schema, columns) };
}

/** False if another has made a table of that name first. */
export async function createIfAbsent(
  session: CassandraSession,
  { name, definition }: PlannedSchema,
): Promise<boolean> {
  const [keyspace] = pathOf(session.options);
  if (!(await hasKeyspace(session, keyspace))) {
    const { replication_factor: factor } = session.options;
    if (factor === undefined)
      throw missingKeyspace(keyspace, 'With the option "replication_factor", Sluice makes it.');
    const replication = `{'class': 'NetworkTopologyStrategy', 'replication_factor': ${factor}}`;
    await session.define(
      `CREATE KEYSPACE IF NOT EXISTS ${quoted(keyspace)} WITH replication = ${replication}`,
    );
  }
  try {
    await session.define(`CREATE TABLE ${name} ${definition}`);
    return true;
  } catch (error) {
    if (SluiceError.from(error).code === SqlState.duplicateTable) return false;
    throw error;
  }
}

export async function createTable(session: CassandraSession, columns: readonly Column[]): Promise<void> {
  const isNew =
    !(await findSchema(session)) && (await createIfAbsent(session, plannedSchema(session.options, columns)));
  if (!isNew) throw existingTable(pathOf(session.options).join('.'));
}

export async function dropTable(session: CassandraSession): Promise<void> {
  await session.define(`DROP TABLE ${(await schemaOf(session)).name}`);
}

export async function listTables(session: CassandraSession, keyspace: string): Promise<SourceTable[]> {
  if (!(await hasKeyspace(session, keyspace))) throw missingKeyspace(keyspace);
  const rows = await Promise.all([
    session.lookUp('SELECT table_name AS name FROM system_schema.tables WHERE keyspace_name = ?', keyspace),
    session.lookUp('SELECT view_name AS name FROM system_schema.views WHERE keyspace_name = ?', keyspace),
  ]);
  return rows
    .flat()
    .map(({ name }) => ({ name: name as string, options: { keyspace, table: name as string } }));
}

/** Finds the keyspace too, if the options name one. */
export async function checkCluster(session: CassandraSession): Promise<string> {
  const [node] = await session.lookUp('SELECT release_version, cluster_name FROM system.local');
  const reached = `reached Cassandra ${String(node?.release_version)} in cluster "${String(node?.cluster_name)}"`;
  const { keyspace } = session.options;
  if (keyspace === undefined) return reached;
  if (!(await hasKeyspace(session, keyspace))) throw missingKeyspace(keyspace);
  return `${reached}, and found keyspace "${keyspace}"`;
}

function definitionOf(schema: TableSchema, columns: readonly Column[]): string {
  const typed = columns.map(({ name, field = name, type }) => `${quoted(field)} ${cqlTypeText(type)}`);
  const clustering = columnsIn(schema, 'clustering');
  const key = [
    `(${nameList(columnsIn(schema, 'partition_key'))})`,
    ...clustering.map(({ name }) => quoted(name)),
  ];
  const order = clustering.map(({ name, descending }) => `${quoted(name)} ${descending ? 'DESC' : 'ASC'}`);
  const sorted = order.length > 0 ? ` WITH CLUSTERING ORDER BY (${order.join(', ')})` : '';
  return `(${typed.join(', ')}, PRIMARY KEY (${key.join(', ')}))${sorted}`;
}

async function hasKeyspace(session: CassandraSession, keyspace: string): Promise<boolean> {
  const rows = await session.lookUp(
    'SELECT keyspace_name FROM system_schema.keyspaces WHERE keyspace_name = ?',
    keyspace,
  );
  return rows.length > 0;
}

function missingKeyspace(name: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.invalidSchemaName, `the source has no keyspace "${name}"`, { hint });
}
