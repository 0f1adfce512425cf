import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ParquetField } from '../../../formats/parquet/parquet-schema.js';
import type { Frame } from '../../api/frames.js';
import type { ChangeRequest } from '../../api/row-changes.js';
import { inParallel } from '../in-parallel.js';
import { fileKey, pathOf, type Add } from '../log/actions.js';
import type { Snapshot } from '../log/snapshot.js';
import { ownColumns } from '../read/bind-fields.js';
import { FILE_KEY, ROW_KEY } from '../read/file-parts.js';
import { matchingFiles } from '../read/matching-files.js';
import type { TableFolder } from '../table-folder.js';
import type { DataFiles } from './data-files.js';
import { changedFrame, fileFrames } from './frames-of.js';
import { keyPredicate } from './key-predicate.js';

const KEY = [FILE_KEY.name, ROW_KEY.name];

export interface Upsert {
  readonly rows: Frame;
  readonly key: readonly ParquetField[];
}

export interface Rewrite {
  readonly folder: TableFolder;
  readonly snapshot: Snapshot;
  /** The files that may be rewritten. */
  readonly live: readonly Add[];
  readonly changes?: ChangeRequest;
  readonly upsert?: Upsert;
}

export function conflict(what: string): SluiceError {
  return new SluiceError(
    SqlState.serializationFailure,
    `another writer has changed ${what} since this transaction read it`,
    {
      hint: 'Nothing was written. Run the transaction again.',
    },
  );
}

/** Writes anew each file that has a row to delete, update or replace. Files are not merged, so their ranges stay narrow. */
export async function rewriteFiles(
  rewrite: Rewrite,
  files: DataFiles,
): Promise<{ removed: Add[]; added: Add[] }> {
  const { folder, snapshot, live, changes, upsert } = rewrite;
  const { schema } = snapshot;
  const deleted = changes?.deleted.rowCount
    ? await changedFrame(folder, schema, changes.deleted, [])
    : undefined;
  const updated = changes?.updated.rowCount
    ? await changedFrame(folder, schema, changes.updated, changes.assigned)
    : undefined;
  const changed = [deleted, updated].filter((frame) => frame !== undefined);
  const paths = new Set((await inParallel(changed, (frame) => frame.distinct([FILE_KEY.name]))).flat(2));
  const suspects = new Set(
    upsert && matchingFiles(live, await keyPredicate(upsert.rows, upsert.key), ownColumns(schema), schema),
  );
  const candidates = live.filter((file) => paths.has(pathOf(file)) || suspects.has(file));
  const frames = await fileFrames(folder, schema, candidates);

  const found = (await inParallel(changed, (frame) => frame.countIn(frames, KEY)))
    .flat()
    .reduce((sum, count) => sum + count, 0);
  if (changes && found < changes.deleted.rowCount + changes.updated.rowCount)
    throw conflict('a file with a changed row');

  const upsertKey = upsert?.key.map(({ name }) => name) ?? [];
  const replaced = await upsert?.rows.countIn(frames, upsertKey);
  const touched = candidates.flatMap((file, index) =>
    paths.has(pathOf(file)) || replaced?.[index] ? { file, frame: frames[index] as Frame } : [],
  );
  const added = await inParallel(touched, ({ file, frame }) =>
    files.write(fileKey(file), snapshot, () => {
      let rows = deleted ? frame.without(deleted, KEY) : frame;
      if (updated) rows = rows.updatedBy(updated, KEY);
      return Promise.resolve(upsert ? rows.without(upsert.rows, upsertKey) : rows);
    }),
  );
  return { removed: touched.map(({ file }) => file), added: added.flat() };
}
