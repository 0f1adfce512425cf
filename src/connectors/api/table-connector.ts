import type { FormatOptions } from '../../formats/format-options.js';
import type { TextRow } from '../../types/row-batch.js';
import type { Changes, ChangesRequest } from './changes.js';
import type { Column, Table } from './column.js';
import type { ConnectorContext, LocalFiles } from './context.js';
import type { Division } from './division.js';
import type { Listener } from './listener.js';
import type { AggregateRequest, Top } from './offers.js';
import type { OptionSchema } from './option-schema.js';
import type { RawOptions } from './parse-options.js';
import type { BytesPart, Part } from './part.js';
import type { Predicate } from './predicate.js';
import type { ChangeRequest, TableWrite } from './row-changes.js';
import type { TableFunction } from './table-function.js';

/**
 * A source of rows. Every pushdown is an offer that the connector may decline. A connector reports a failure by
 * throwing, best a `SluiceError`; Sluice adds the table's name. It never returns a short answer.
 */
export interface TableConnector<Options = unknown> {
  readonly kind: 'table';
  /** The word after `USING` and `FOREIGN DATA WRAPPER`. */
  readonly name: string;
  readonly summary: string;
  readonly options: OptionSchema<Options>;
  readonly functions?: readonly TableFunction<Options>[];
  /**
   * Asks for `compare` and `in` on `uuid` columns too, with texts in lower case, which sort as the UUIDs do. Others never get
   * them, since a source that holds a UUID as text may spell it otherwise.
   */
  readonly takesUuids?: boolean;
  /** Likewise for `time` columns, with texts such as `09:15:00` and `09:15:00.25`. */
  readonly takesTimes?: boolean;
  /** Columns for `divide` that a statement may name though the table does not declare them. `scan` is then asked for them too. */
  readonly splitColumns?: readonly Column[];

  /** Called when a table is registered. Throws if its columns and options do not go together. */
  validate?(table: Table<Options>): void;

  /** Called once, when a table is registered without columns. */
  describe(options: Options, context: ConnectorContext): Promise<Description>;

  /** Works out what to fetch, and fetches no rows: EXPLAIN calls it too. */
  scan(table: Table<Options>, request: ScanRequest, context: ConnectorContext): Promise<Scan>;

  /** Like `scan`, for groups that the source works out. Gives nothing unless its answer would be exactly Sluice's. */
  aggregate?(
    table: Table<Options>,
    request: AggregateRequest,
    context: ConnectorContext,
  ): Promise<Scan | undefined>;

  /**
   * Called when a table is registered or altered, and when the server starts, with the options of the table's owner.
   * Sluice closes the listener when the table is dropped or altered, or its session or the server ends.
   */
  listen?(table: Table<Options>, files: LocalFiles): Listener | undefined;

  /** Makes the table a source of streams. */
  changesSince?(table: Table<Options>, request: ChangesRequest, context: ConnectorContext): Promise<Changes>;

  /** Serves `sluice.slots`: a row for each file, in the `_slot` columns. Slot connectors get it from Sluice. */
  scanSlots?(table: Table<Options>, request: ScanRequest, context: ConnectorContext): Promise<Scan>;

  /**
   * Serves `sluice.splits`: gives the ways to cut the table, each in `count` or more pieces if it can, and Sluice takes the
   * one that comes out most even. It fetches no more than samples.
   */
  divide?(table: Table<Options>, count: number, context: ConnectorContext): Promise<readonly Division[]>;

  /** Whether commits of several servers may insert at once, and none loses or refuses the rows of another. */
  takesConcurrentInserts?(table: Table<Options>): boolean;

  /** Called at COMMIT, once for each table. Readers should see all of the rows or none. */
  insert?(table: Table<Options>, request: InsertRequest, context: ConnectorContext): Promise<void>;

  /**
   * Serves TRUNCATE, and DELETE by the parts' constants. Called at COMMIT in place of `insert`, for a table that loses
   * parts. If one of them is gone or has another version, it must throw and change nothing.
   */
  removeParts?(table: Table<Options>, request: RemoveRequest, context: ConnectorContext): Promise<void>;

  /**
   * With `changeRows`, serves UPDATE and DELETE. Gives the columns that tell one row from another at the source, under
   * names that the table's own columns do not have; `scan` is then asked for them too. Rows with equal keys change
   * together. A key that holds the row's version guards against lost updates. Gives nothing for a table that can lose
   * only whole parts.
   */
  rowKey?(table: Table<Options>, context: ConnectorContext): Promise<readonly Column[] | undefined>;

  /**
   * Called at COMMIT in place of `insert`, for a table whose rows were updated or deleted. If a key finds no row any
   * more, a source with transactions throws a `serializationFailure` and changes nothing.
   */
  changeRows?(table: Table<Options>, request: ChangeRequest, context: ConnectorContext): Promise<void>;

  /** Tables with equal keys lie where one transaction reaches them all. */
  transactionKey?(table: Table<Options>): string;

  /**
   * Called at COMMIT in place of `insert` and `changeRows`, for several tables of one `transactionKey`, in the order of
   * their first change. It writes all or none, and names the table in a failure that concerns one.
   */
  writeTogether?(writes: readonly TableWrite<Options>[], context: ConnectorContext): Promise<void>;

  /** The table's columns in which an inserted row takes the place of an earlier one that has the same values. */
  upsertKey?(table: Table<Options>, context: ConnectorContext): Promise<readonly Column[] | undefined>;

  /** Serves `CALL sluice.create_source`: makes the table at the source, without rows. */
  create?(table: Table<Options>, context: ConnectorContext): Promise<void>;

  /** Serves `CALL sluice.drop_source`: removes the table from the source, with its rows. */
  drop?(table: Table<Options>, context: ConnectorContext): Promise<void>;

  /** Serves `CALL sluice.vacuum`: removes what only older versions of the table need. */
  vacuum?(table: Table<Options>, request: VacuumRequest, context: ConnectorContext): Promise<void>;

  /** Removes what was noted in the context's `leftovers`. It may not be there. */
  removeLeftover?(table: Table<Options>, name: string, context: ConnectorContext): Promise<void>;

  /** Serves IMPORT FOREIGN SCHEMA. `options` are the server's and the statement's, and name no table. */
  listTables?(options: Options, schema: string, context: ConnectorContext): Promise<readonly SourceTable[]>;

  /**
   * Serves `CALL sluice.check_server`: logs in, changes nothing, and says what it did, as in `reached X 1.2 at host:1`.
   * `options` are the server's and the user mapping's. Slot connectors get it from Sluice.
   */
  check?(options: Options, context: ConnectorContext): Promise<string>;

  /** Whether the source fills the column in itself. It is NULL in the rows that wait for COMMIT. */
  isMetadata?(column: Column): boolean;
}

export interface Description {
  /** Parts whose content gives the leading columns. Sluice opens as many of them as it needs, in order. */
  readonly sample?: readonly BytesPart[];
  /** The columns that the connector knows itself. They follow those of the sample. */
  readonly columns: readonly Column[];
}

export interface SourceTable {
  readonly name: string;
  /** Those that single it out at its server. */
  readonly options: RawOptions;
}

export interface ScanRequest {
  /** The columns that the statement reads, at least one, in the table's order. */
  readonly columns: readonly Column[];
  readonly predicate: Predicate;
  /**
   * The connector may stop once it has delivered this many rows, never sooner. Its filter need not be exact:
   * if too few of the rows pass the statement's own filter, Sluice asks again for more.
   */
  readonly limit?: number;
  /** Given in place of `limit`, for ORDER BY with LIMIT. Each part may hold a top of its own. */
  readonly top?: Top;
  /** Some of the parts may go to `removeParts`, so each needs a `version` and a name of its own. */
  readonly toRemove?: boolean;
}

export interface Scan {
  readonly parts: readonly Part[];
  /** What is sent to the source, for EXPLAIN. It must hold no secret. */
  readonly remoteQuery?: string;
  /** The parts stop at the request's `limit` or `top`, so a higher one may bring more rows. */
  readonly limited?: boolean;
  /** No predicate would rule out more than the parts' `constants` do, so join keys are sought only for those. */
  readonly unfiltered?: boolean;
}

/** Rows that wait in Sluice. They may be read more than once, and come in the same order each time. */
export interface RowSet {
  readonly rowCount: number;
  /** The rows, with a value for each of `columns` in PostgreSQL's text form; `timestamptz` is in UTC. */
  rows(columns: readonly Column[]): AsyncIterable<readonly TextRow[]>;
  /** The rows as one file of the given format. */
  encode(columns: readonly Column[], format: FormatOptions, options?: EncodeOptions): Promise<EncodedFile>;
}

export interface InsertRequest extends RowSet {
  /** Unique to this commit, and safe in a file name. */
  readonly commitId: string;
  /** Set where a stream sends the rows. */
  readonly batch?: StreamBatch;
}

/** A stream sends each batch until it has succeeded, with the same `commitId` and rows, and only then the next. */
export interface StreamBatch {
  readonly streamId: string;
  /** Rises from batch to batch. */
  readonly number: number;
  /** When the batch was made. */
  readonly time: Date;
  /** An earlier attempt may have taken effect, whole or in part, and what it wrote must not be added again. */
  readonly isRepeat: boolean;
  /** What earlier attempts at this batch have kept. */
  readonly notes: Readonly<Partial<Record<string, string>>>;
  /** Stores a short text for later attempts, such as where a file ended. It is safe from a crash once this resolves. */
  keepNote(name: string, text: string): Promise<void>;
}

export interface RemoveRequest {
  readonly commitId: string;
  readonly parts: readonly PartVersion[];
  /** What the transaction has inserted. It must be in place before the parts go, and must not go with them. */
  readonly insert?: InsertRequest;
}

export interface VacuumRequest {
  /** The versions of the last so many milliseconds stay whole. By default, the source's own setting decides. */
  readonly retention?: number;
  /** The retention may be shorter than that setting. */
  readonly force: boolean;
}

export type PartVersion = Pick<Part, 'name' | 'version'>;

export interface EncodeOptions {
  /** Only the rows that have these values, as `rows` spells them. */
  readonly where?: readonly { readonly column: Column; readonly text: string | null }[];
  /** The file begins with the content of this one, and goes on with its order of columns and its delimiter. */
  readonly after?: BytesPart;
}

export interface EncodedFile {
  readonly size: number;
  /** Set where the file lies on the server's disk. */
  readonly localPath?: string;
  /** May be called more than once. */
  open(): AsyncIterable<Uint8Array>;
}
