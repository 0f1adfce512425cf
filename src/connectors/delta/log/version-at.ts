import { unsupported } from '../../../errors/sluice-error.js';
import { damagedTable } from '../damaged-table.js';
import type { DeltaLog } from './delta-log.js';
import { listLog } from './log-listing.js';
import type { Snapshot } from './snapshot.js';

/**
 * The last version that was committed at or before `time`, if the log still has one. A commit's time is that of its
 * file, unless the table records it in the commit.
 */
export async function versionAt(log: DeltaLog, latest: Snapshot, time: number): Promise<number | undefined> {
  const listing = await listLog(log.folder, 0, true);
  const firstRecorded = latest.isOn('enableInCommitTimestamps')
    ? Number(latest.property('inCommitTimestampEnablementVersion') ?? 0)
    : Infinity;

  const recorded = [...listing.commits.keys()].filter((version) => version >= firstRecorded);
  let [low, high] = [0, recorded.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const [first] = await log.commit(recorded[middle] ?? 0, listing);
    const committed = first?.commitInfo?.inCommitTimestamp;
    if (typeof committed !== 'number')
      throw damagedTable(`version ${recorded[middle]} does not record its time`);
    if (committed <= time) low = middle + 1;
    else high = middle;
  }
  if (low > 0) return recorded[low - 1];

  // Clocks differ, so a version counts as no earlier than those before it.
  let found: number | undefined;
  for (const [version, { modified }] of listing.commits) {
    if (!modified)
      throw unsupported("finding a Delta table's version by time on a store that gives no dates");
    if (version >= firstRecorded || modified.getTime() > time) break;
    found = version;
  }
  return found;
}
