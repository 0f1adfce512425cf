import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { isTemporary } from './built-in.js';
import type { Index, RelationObject, Table, TableColumn } from './objects.js';

/*
 * How tables lie in DuckDB. No name there is a user's.
 */

export function storageName({ oid, generation }: Table): string {
  return `t${oid}_${generation}`;
}

export function sequenceName(table: RelationObject, column: TableColumn): string {
  return `s${table.oid}_${column.id}`;
}

export function keysOf(table: Table): Index[] {
  return table.indexes.filter(({ role }) => role !== 'plain index');
}

export function positionsOf(table: Table, index: Index): number[] {
  return index.columns.map((id) => table.columns.findIndex((column) => column.id === id));
}

export function columnsSql(
  columns: readonly (Pick<TableColumn, 'type'> & { readonly notNull?: boolean })[],
): string {
  return columns
    .map(({ type, notNull }, index) => `${columnAt(index)} ${storageType(type)}${notNull ? ' NOT NULL' : ''}`)
    .join(', ');
}

export function createStorageSql(table: Table): string {
  const keys = new Set(
    keysOf(table).map((key) => `UNIQUE (${positionsOf(table, key).map(columnAt).join(', ')})`),
  );
  const elements = [columnsSql(table.columns), ...keys].join(', ');
  return `CREATE ${isTemporary(table) ? 'TEMP ' : ''}TABLE ${storageName(table)} (${elements})`;
}

export function createSequenceSql(table: Table, column: TableColumn, start = 1n, step = 1n): string {
  const name = sequenceName(table, column);
  return `CREATE ${isTemporary(table) ? 'TEMP ' : ''}SEQUENCE ${name} INCREMENT BY ${step} START WITH ${start}`;
}

/** Drops what `table` has in DuckDB and `successor`, if there is one, does not use. */
export function dropStorageSql(table: Table, successor?: Table): string {
  const unused = table.columns.filter(
    ({ id, counter }) => counter && !successor?.columns.some((kept) => kept.id === id),
  );
  const sequences = unused.map((column) => `DROP SEQUENCE ${sequenceName(table, column)}`);
  return [`DROP TABLE ${storageName(table)}`, ...sequences].join('; ');
}

/** DuckDB's complaint about a write to the relation, in the relation's own names. */
export function namedViolation(error: SluiceError, relation: RelationObject): SluiceError {
  const nameAt = (position: string): string => relation.columns[Number(position)]?.name ?? position;
  if (error.code === SqlState.notNullViolation) {
    const column = nameAt(/\.c(\d+)$/.exec(error.message)?.[1] ?? '');
    const message = `null value in column "${column}" of relation "${relation.name}" violates not-null constraint`;
    return new SluiceError(error.code, message);
  }
  if (error.code !== SqlState.uniqueViolation || relation.kind !== 'table') return error;
  const values = /duplicate key "(.*)"/is.exec(error.message)?.[1] ?? '';
  const keys = keysOf(relation);
  // DuckDB names the columns only when the other row was there before the statement.
  const isNamed = (key: Index): boolean =>
    new RegExp(
      `^${positionsOf(relation, key)
        .map((position) => `c${position}: .*`)
        .join(', ')}$`,
      's',
    ).test(values);
  const key =
    keys.length === 1 ? keys[0] : keys.filter(isNamed).sort((a, b) => b.columns.length - a.columns.length)[0];
  if (!key)
    return new SluiceError(
      error.code,
      `duplicate key value violates a unique constraint of relation "${relation.name}"`,
    );
  const columns = positionsOf(relation, key).map(String).map(nameAt).join(', ');
  return new SluiceError(error.code, `duplicate key value violates unique constraint "${key.name}"`, {
    detail: `Key (${columns})=(${isNamed(key) ? values.replace(/(^|, )c\d+: /g, '$1') : values}) already exists.`,
  });
}
