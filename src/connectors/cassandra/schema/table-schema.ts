import { missingTable } from '../../keyed/key-errors.js';
import { needed } from '../../keyed/needed-option.js';
import type { CassandraOptions } from '../cassandra-options.js';
import type { CassandraSession, Row } from '../client/cassandra-session.js';
import { parseCqlType, quoted, unquoted, type CqlType, type UserTypes } from './cql-type.js';

export interface CqlColumn {
  readonly name: string;
  readonly type: CqlType;
  readonly role: 'partition_key' | 'clustering' | 'static' | 'regular';
  readonly descending?: boolean;
  /** An index finds all rows in which it equals a value. */
  readonly isIndexed?: boolean;
}

export interface TableSchema {
  /** With the keyspace, as CQL takes it. */
  readonly name: string;
  /** The primary key's, in its order, and then the others. */
  readonly columns: readonly CqlColumn[];
}

const ROLES: readonly unknown[] = ['partition_key', 'clustering', 'static', 'regular'];

export function columnsIn({ columns }: TableSchema, ...roles: readonly CqlColumn['role'][]): CqlColumn[] {
  return columns.filter(({ role }) => roles.includes(role));
}

export function primaryKeyOf(schema: TableSchema): CqlColumn[] {
  return columnsIn(schema, 'partition_key', 'clustering');
}

export function nameList(columns: readonly CqlColumn[]): string {
  return columns.map(({ name }) => quoted(name)).join(', ');
}

export function pathOf({ keyspace, table }: CassandraOptions): [keyspace: string, table: string] {
  return [needed('keyspace', keyspace), needed('table', table)];
}

export async function schemaOf(session: CassandraSession): Promise<TableSchema> {
  const schema = await findSchema(session);
  if (schema) return schema;
  throw missingTable(pathOf(session.options).join('.'));
}

/** Asked anew for each statement, as the driver's own copy lags behind a change. Undefined if there is no such table. */
export async function findSchema(session: CassandraSession): Promise<TableSchema | undefined> {
  const [keyspace, table] = pathOf(session.options);
  const ofTable = 'WHERE keyspace_name = ? AND table_name = ?';
  const [columns, indexes, types] = await Promise.all([
    session.lookUp(
      `SELECT column_name, type, kind, position, clustering_order FROM system_schema.columns ${ofTable}`,
      keyspace,
      table,
    ),
    session.lookUp(`SELECT kind, options FROM system_schema.indexes ${ofTable}`, keyspace, table),
    session.lookUp(
      'SELECT type_name, field_names, field_types FROM system_schema.types WHERE keyspace_name = ?',
      keyspace,
    ),
  ]);
  if (columns.length === 0) return undefined;
  const [userTypes, indexed] = [userTypesOf(types), indexes.map(indexedColumn)];
  const inOrder = columns.toSorted(
    (left, right) =>
      ROLES.indexOf(left.kind) - ROLES.indexOf(right.kind) || Number(left.position) - Number(right.position),
  );
  return {
    name: `${quoted(keyspace)}.${quoted(table)}`,
    columns: inOrder.map((row) => ({
      name: row.column_name as string,
      type: parseCqlType(row.type as string, userTypes),
      role: row.kind as CqlColumn['role'],
      descending: row.clustering_order === 'desc',
      isIndexed: indexed.includes(row.column_name as string),
    })),
  };
}

function userTypesOf(rows: readonly Row[]): UserTypes {
  return new Map(
    rows.map((row) => [
      row.type_name as string,
      (row.field_names as string[]).map(
        (name, index) => [name, (row.field_types as string[])[index] ?? ''] as const,
      ),
    ]),
  );
}

/** Other kinds of index, and those that split a text into words, mean something else by `=`. */
function indexedColumn(index: Row): string | undefined {
  const options = index.options as ReadonlyMap<string, string>;
  const isAttached =
    /^sai$|StorageAttachedIndex$/i.test(options.get('class_name') ?? '') && !options.has('index_analyzer');
  return index.kind === 'COMPOSITES' || isAttached ? unquoted(options.get('target') ?? '') : undefined;
}
