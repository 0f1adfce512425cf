import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { TextRow } from '../../types/row-batch.js';
import type { Column } from '../api/column.js';
import type { ChangeRequest } from '../api/row-changes.js';
import type { SaveMode } from '../api/save-mode.js';
import type { InsertRequest, RowSet } from '../api/table-connector.js';
import { Progress } from './progress.js';

/** What is to happen to one row. Two rows of the source never have the same `key`. */
export interface KeyedChange {
  readonly key: string;
}

/** One commit's way to a table whose rows are written one by one. Making a change checks it, and sends nothing. */
export interface KeyedWriter<Change extends KeyedChange> {
  removalOf(rowKey: string): Change;
  /** `row` has all of the table's columns. */
  updateOf(rowKey: string, row: TextRow, assigned: readonly Column[]): Change;
  insertionOf(row: TextRow): Change;
  createIfMissing(): Promise<void>;
  /** The keys of the rows that are at the source, a page at a time. It must cost little to stop after the first. */
  keys(): AsyncIterable<readonly string[]>;
  /** Sends changes of one kind, in any order, and counts them. */
  send(changes: readonly Change[], progress: Progress): Promise<void>;
  /** Comes before an overwrite's first insertion. */
  beginOverwrite?(): Promise<void>;
  /** Ends an overwrite: removes all that this writer has not inserted. */
  removeOlder(): Promise<void>;
}

export type Commit = ChangeRequest | { readonly insert: InsertRequest };

interface Step<Change> {
  readonly rowCount: number;
  changes(): AsyncIterable<Change[]>;
}

/** Nothing is sent until all rows have passed their checks, so that only the source can fail a commit halfway. */
export async function commitRows<Change extends KeyedChange>(
  writer: KeyedWriter<Change>,
  columns: readonly Column[],
  commit: Commit,
  saveMode: SaveMode,
  signal: AbortSignal,
): Promise<void> {
  const { insert } = commit;
  const [removal, update] =
    'deleted' in commit
      ? [
          stepOf(commit.deleted, commit.key, ([key]) => writer.removalOf(key ?? '')),
          stepOf(commit.updated, [...commit.key, ...columns], ([key, ...row]) =>
            writer.updateOf(key ?? '', row, commit.assigned),
          ),
        ]
      : [];
  let insertion = insert && stepOf(insert, columns, (row) => writer.insertionOf(row));
  for await (const checked of changesOf([removal, update, insertion])) void checked;
  await writer.createIfMissing();

  // The rows that a stream's repeated batch finds may be its own.
  const own = [removal, insert?.batch?.isRepeat ? insertion : undefined];
  if (insertion && (saveMode === 'error' || saveMode === 'ignore') && (await hasRowsBesides(own, writer))) {
    if (saveMode === 'error')
      throw new SluiceError(
        SqlState.duplicateTable,
        `the source's table has rows already, and save_mode is 'error'`,
      );
    insertion = undefined;
  }

  const steps = [removal, update, insertion].filter((step) => step !== undefined);
  const total = steps.reduce((sum, { rowCount }) => sum + rowCount, 0);
  const progress = new Progress(total, removal ? 'changed' : 'written', signal);
  try {
    for (const step of steps) {
      if (step === insertion && saveMode === 'overwrite') await writer.beginOverwrite?.();
      for await (const changes of step.changes()) {
        const kept = step === update ? changes : lastOfEachKey(changes);
        await writer.send(kept, progress);
        progress.done += changes.length - kept.length;
      }
    }
  } catch (error) {
    throw progress.account(error);
  }
  if (insertion && saveMode === 'overwrite') {
    await writer.removeOlder().catch((error: unknown) => {
      throw progress.account(error, ', but older rows may remain');
    });
  }
}

function stepOf<Change>(
  set: RowSet,
  columns: readonly Column[],
  changeOf: (row: TextRow) => Change,
): Step<Change> {
  return {
    rowCount: set.rowCount,
    async *changes() {
      for await (const rows of set.rows(columns)) yield rows.map(changeOf);
    },
  };
}

async function hasRowsBesides<Change extends KeyedChange>(
  steps: readonly (Step<Change> | undefined)[],
  writer: KeyedWriter<Change>,
): Promise<boolean> {
  const known = new Set<string>();
  for await (const changes of changesOf(steps)) for (const { key } of changes) known.add(key);
  for await (const keys of writer.keys()) if (keys.some((key) => !known.has(key))) return true;
  return false;
}

async function* changesOf<Change>(steps: readonly (Step<Change> | undefined)[]): AsyncGenerator<Change[]> {
  for (const step of steps) yield* step?.changes() ?? [];
}

function lastOfEachKey<Change extends KeyedChange>(changes: readonly Change[]): Change[] {
  return [...new Map(changes.map((change) => [change.key, change])).values()];
}
