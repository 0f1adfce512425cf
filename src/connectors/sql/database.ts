import type { TextRow } from '../../types/row-batch.js';
import type { SqlType } from '../../types/sql-type.js';
import type { RemoteColumn, RemoteTable } from './remote-table.js';
import type { Login } from './sessions/login.js';
import type { SqlOptions } from './sql-options.js';
import type { Sql } from './sql.js';
import type { Target } from './target.js';

/** One kind of SQL database: all that the shared code needs to make a connector of it. */
export interface Database<Options extends SqlOptions = SqlOptions> {
  readonly name: string;
  readonly dialect: Dialect;
  /** Drops the attempt when `patience` fires. */
  connect(login: Login, patience: AbortSignal): Promise<Session<Options>>;
}

/** Where the databases' SQL differs. Table names come quoted. */
export interface Dialect {
  /** Gives the product's name and version. */
  readonly version: string;
  quoteName(name: string): string;
  /** What stands for a statement's value with this number, from 1. */
  placeholder(number: number): string;
  /** The type of a new table's column. */
  typeOf(type: SqlType, isKey: boolean): string;
  /** ORDER BY items for an expression that may be NULL. */
  sortedWithNulls(expression: string, descending: boolean, nullsFirst: boolean): string;
  /** Lists the names of a schema's tables and views. It gives one NULL for a schema without any. */
  listTables(schema: string): Sql;
  /** Gives the name of the first column of a table's primary key, if it has one. */
  keyColumn(schema: string, table: string): Sql;
  /** Keeps others who do the same waiting until the transaction ends. */
  lockTable(table: string): Sql;
  /** Makes an empty table with the columns of a query, which lasts until `applyChanges` has used it. */
  createTemporary(table: string, query: string, indexed: string): string[];
  /**
   * Deletes, or with `assigned` updates, the rows of `table AS t` that meet a row of `changes AS c` by `condition`.
   * Of the statements, one gives a row: how many distinct values of `counted` have met one.
   */
  applyChanges(changes: RowChanges): string[];
}

export interface RowChanges {
  readonly table: string;
  readonly changes: string;
  readonly condition: string;
  readonly counted: string;
  /** The columns that both tables have, quoted. */
  readonly assigned?: readonly string[];
}

export interface Transaction {
  readonly access: 'read' | 'write';
  /** What another session's `shareSnapshot` gave. */
  readonly snapshot?: string;
}

/** A column of a result, with the type that it has at the source. */
export interface Field {
  readonly name: string;
  readonly type: SqlType;
}

/** The columns that rows are written to. */
export interface Destination {
  readonly table: string;
  readonly columns: readonly (Field & Pick<RemoteColumn, 'stored'>)[];
  readonly takesBulk: boolean;
}

/** One connection. It runs one statement at a time, in UTC, and fails with a `SluiceError`. */
export interface Session<Options extends SqlOptions = SqlOptions> {
  readonly isOpen: boolean;
  /** How many bytes have passed, either way. */
  readonly traffic: number;
  begin(transaction: Transaction): Promise<void>;
  /** Lets other sessions see what this transaction sees, where the database can. */
  shareSnapshot?(): Promise<string>;
  /** Nothing if there is no such table. */
  inspect(target: Target, options: Options): Promise<RemoteTable | undefined>;
  /** Creates a table, unless another session just has. `definition` follows CREATE TABLE. */
  create(definition: string): Promise<void>;
  /** For a few rows, which come in PostgreSQL's text form. */
  query(statement: Sql): Promise<readonly TextRow[]>;
  /** For many rows, which come in the text format of COPY. */
  read(query: Sql, fields: readonly Field[]): AsyncIterable<Uint8Array>;
  write(destination: Destination, rows: AsyncIterable<readonly TextRow[]>): Promise<void>;
  /** Stops what is running, at the source too. It never fails. */
  close(): Promise<void>;
}
