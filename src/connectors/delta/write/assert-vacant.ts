import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { DeltaLog } from '../log/delta-log.js';
import { isOwnFile } from './data-files.js';
import { listTableFiles } from './list-table-files.js';

/** A vacuum would take the Parquet files that lie there already for the table's own leftovers. */
export async function assertVacant(log: DeltaLog): Promise<void> {
  const other = (await listTableFiles(log.folder)).find(({ name }) => !isOwnFile(name));
  // Another program may have made the table meanwhile. The commit then finds its version taken.
  if (!other || (await log.latest())) return;
  throw new SluiceError(
    SqlState.duplicateFile,
    `the folder is no Delta table, and holds "${other.name}" already`,
    {
      hint: 'Make the table in a folder of its own.',
    },
  );
}
