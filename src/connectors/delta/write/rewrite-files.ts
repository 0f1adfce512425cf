import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ParquetField } from '../../../formats/parquet/parquet-schema.js';
import type { Frame } from '../../api/frames.js';
import type { ChangeRequest } from '../../api/row-changes.js';
import { fileKey, pathOf, type Add } from '../log/actions.js';
import type { Snapshot } from '../log/snapshot.js';
import { ownColumns } from '../read/bind-fields.js';
import { FILE_KEY, ROW_KEY } from '../read/file-parts.js';
import { matchingFiles } from '../read/matching-files.js';
import type { TableFolder } from '../table-folder.js';
import type { DataFiles } from './data-files.js';
import { changedFrame, fileFrames } from './frames-of.js';
import { keyPredicate } from './key-predicate.js';

/** Few enough for one query, and enough that the changed rows are not read again for each file. */
const FILES_AT_ONCE = 64;
const KEY = [FILE_KEY.name, ROW_KEY.name];

interface Upsert {
  readonly rows: Frame;
  readonly key: readonly ParquetField[];
}

interface Rewrite {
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
  const changedPaths = await pathsIn(changed);
  const suspects = new Set(
    upsert && matchingFiles(live, await keyPredicate(upsert.rows, upsert.key), ownColumns(schema), schema),
  );
  const candidates = live.filter((file) => changedPaths.has(pathOf(file)) || suspects.has(file));
  const upsertKey = upsert?.key.map(({ name }) => name) ?? [];

  const [removed, added]: [Add[], Add[]] = [[], []];
  let unfound = changes ? changes.deleted.rowCount + changes.updated.rowCount : 0;
  for (let start = 0; start < candidates.length; start += FILES_AT_ONCE) {
    const share = candidates.slice(start, start + FILES_AT_ONCE);
    const frames = await fileFrames(folder, schema, share);
    const all = folder.context.frames.concat(frames);
    for (const frame of changed) unfound -= (await all.matching(frame, KEY).summarize([])).rowCount;
    const replacedPaths = await pathsIn(upsert ? [all.matching(upsert.rows, upsertKey)] : []);
    const touched = share.filter((file) => changedPaths.has(pathOf(file)) || replacedPaths.has(pathOf(file)));
    if (touched.length === 0) continue;

    let rows = folder.context.frames.concat(
      frames.filter((_, index) => touched.includes(share[index] as Add)),
    );
    if (deleted) rows = rows.without(deleted, KEY);
    if (updated) rows = rows.updatedBy(updated, KEY);
    if (upsert) rows = rows.without(upsert.rows, upsertKey);
    const apart = touched.length > 1 ? [FILE_KEY.name] : [];
    added.push(...(await files.write(touched.map(fileKey).join('\n'), snapshot, () => rows, apart)));
    removed.push(...touched);
  }
  // A row's file has gone, or has gained a deletion vector that leaves the row out.
  if (unfound > 0) throw conflict('a file with a changed row');
  return { removed, added };
}

async function pathsIn(frames: readonly Frame[]): Promise<Set<string | null>> {
  const paths = await Promise.all(frames.map((frame) => frame.distinct([FILE_KEY.name])));
  return new Set(paths.flat(2));
}
