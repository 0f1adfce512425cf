import type { ForeignTable } from '../../catalog/objects.js';
import type { Source } from '../../catalog/sources/source-of.js';
import type { Column } from '../../connectors/api/column.js';
import type { PartVersion } from '../../connectors/api/table-connector.js';

/** What one role has done to one connector's table. */
export interface Stage {
  readonly table: ForeignTable;
  readonly writer: number;
  readonly source: Source;
  /** The positions of the columns in which an inserted row takes the place of an earlier one. */
  readonly upsertKey?: readonly number[];
  /** A temporary DuckDB table of the inserted rows, in their order. */
  storage: string;
  rowCount: number;
  /** An INSERT has run. Even one of no rows can create or overwrite a table's files. */
  isWritten: boolean;
  removed: readonly PartVersion[];
  log?: ChangeLog;
}

/** The source's rows that were updated or deleted. Statements only add to it, so a savepoint is a number of steps. */
export interface ChangeLog {
  readonly key: readonly Column[];
  /** A temporary DuckDB table: the table's columns, those of the key, `is_deleted`, and the `step` that wrote the entry. */
  readonly storage: string;
  readonly steps: number;
  /** The positions of the columns that an UPDATE has set. */
  readonly assigned: readonly number[];
}

/** Whether rows that are at the source are to change or go. */
export function changesSourceRows({ removed, log }: Stage): boolean {
  return removed.length > 0 || log !== undefined;
}
