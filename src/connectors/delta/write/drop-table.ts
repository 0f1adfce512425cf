import { assertWritable } from '../../slots/publish.js';
import type { DeltaLog } from '../log/delta-log.js';
import { LAST_CHECKPOINT, listLog, logName } from '../log/log-listing.js';
import { LOG_FOLDER } from '../table-folder.js';
import { removeFiles } from './atomic-store.js';
import { listTableFiles } from './list-table-files.js';

/** The latest commit goes last, so a drop that fails can be run again, and no older version shows meanwhile. */
export async function dropTable(log: DeltaLog): Promise<void> {
  const { folder } = log;
  assertWritable(folder.store);
  const { latest } = await listLog(folder);
  if (latest < 0) throw log.missing();
  const request = {
    path: folder.nameOf(LOG_FOLDER),
    wantsFolder: () => true,
    wantsSlot: () => true,
    wantsModified: false,
  };
  const names = (await folder.list(request)).map(({ name }) => name);
  const [hint, last] = [folder.nameOf(`${LOG_FOLDER}/${LAST_CHECKPOINT}`), logName(folder, latest, '.json')];

  await removeFiles(
    folder,
    (await listTableFiles(folder)).map(({ name }) => name),
  );
  await removeFiles(
    folder,
    names.filter((name) => name === hint),
  );
  await removeFiles(
    folder,
    names.filter((name) => name !== hint && name !== last),
  );
  await removeFiles(
    folder,
    names.filter((name) => name === last),
  );
}
