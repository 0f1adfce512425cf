import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Slot } from '../../api/slot-connector.js';
import type { VacuumRequest } from '../../api/table-connector.js';
import { assertWritable } from '../../slots/publish.js';
import { pathOf, type FileAction } from '../log/actions.js';
import type { DeltaLog } from '../log/delta-log.js';
import { listLog, versionOf } from '../log/log-listing.js';
import { vectorPath } from '../read/deletion-vector.js';
import type { TableFolder } from '../table-folder.js';
import { removeFiles } from './atomic-store.js';
import { listTableFiles } from './list-table-files.js';
import { fileRetention, logRetention } from './retention.js';
import { assertKnownToWriter } from './writer-features.js';

/** Removes the files that no version within the retention names, and the expired start of the log. */
export async function vacuum(log: DeltaLog, request: VacuumRequest): Promise<void> {
  const { folder } = log;
  assertWritable(folder.store);
  const now = Date.now();
  // The files are listed first, so that a commit made meanwhile protects its own.
  const slots = await listTableFiles(folder);
  const snapshot = await log.existing();
  assertKnownToWriter(snapshot);
  const least = fileRetention(snapshot);
  const { retention = least, force } = request;
  if (retention < least && !force) {
    throw new SluiceError(
      SqlState.invalidParameterValue,
      `the Delta table keeps its files for ${least / 3_600_000} hours`,
      {
        hint: "A shorter time can break readers and writers that are under way. If there are none, add the argument 'force'.",
      },
    );
  }

  const expiry = now - retention;
  const recent = snapshot.tombstones.filter(({ deletionTimestamp }) => (deletionTimestamp ?? 0) > expiry);
  const needed = new Set([...snapshot.files, ...recent].flatMap(pathsOf).map((path) => folder.nameOf(path)));
  const unneeded = slots.filter((slot) => !needed.has(slot.name) && isOlder(slot, expiry));
  await removeFiles(
    folder,
    unneeded.map(({ name }) => name),
  );
  if (snapshot.property('enableExpiredLogCleanup')?.toLowerCase() !== 'false')
    await shortenLog(folder, now - Math.max(retention, logRetention(snapshot)));
}

function pathsOf(file: FileAction): string[] {
  return [pathOf(file), (file.deletionVector && vectorPath(file.deletionVector)) ?? []].flat();
}

/** The log must go on beginning with a checkpoint. */
async function shortenLog(folder: TableFolder, expiry: number): Promise<void> {
  const { commits, checkpoints, slots } = await listLog(folder, 0, true);
  const [firstRecent = Infinity] = [...commits].find(([, slot]) => !isOlder(slot, expiry)) ?? [];
  const start = checkpoints.find(({ version }) => version < firstRecent)?.version ?? 0;
  await removeFiles(
    folder,
    slots.map(({ name }) => name).filter((name) => (versionOf(name) ?? start) < start),
  );
}

function isOlder({ modified }: Slot, time: number): boolean {
  return modified !== undefined && modified.getTime() <= time;
}
