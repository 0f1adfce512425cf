import type { Column, Table } from './column.js';
import type { InsertRequest, RowSet } from './table-connector.js';

/**
 * What one transaction has done to a table. Each row of the source occurs at most once, in `deleted` or in `updated`,
 * under the key that it had when it was read. Apply them in this order: `deleted`, `updated`, `insert`.
 */
export interface ChangeRequest {
  readonly commitId: string;
  /** What `rowKey` gave. */
  readonly key: readonly Column[];
  /** Has the columns of `key`. */
  readonly deleted: RowSet;
  /** Has the columns of `key`, and all of the table's with their new values. */
  readonly updated: RowSet;
  /** The table's columns that an UPDATE has assigned, in some row. */
  readonly assigned: readonly Column[];
  readonly insert?: InsertRequest;
}

/** What `insert` or `changeRows` would be given for one table. */
export type TableWrite<Options> = { readonly table: Table<Options> } & (
  | { readonly kind: 'insert'; readonly request: InsertRequest }
  | { readonly kind: 'change'; readonly request: ChangeRequest }
);
