import { invalidOption } from '../../api/invalid-option.js';
import type { DeltaOptions } from '../delta-options.js';
import type { DeltaLog } from '../log/delta-log.js';
import type { Snapshot } from '../log/snapshot.js';
import { versionAt } from '../log/version-at.js';

/** The version that the options ask for, or else the latest. */
export async function chosenSnapshot(
  log: DeltaLog,
  { version_as_of, timestamp_as_of }: DeltaOptions,
): Promise<Snapshot> {
  if (version_as_of !== undefined) return log.at(version_as_of);
  const latest = await log.existing();
  if (timestamp_as_of === undefined) return latest;
  const version = await versionAt(log, latest, timestamp_as_of.getTime());
  if (version === undefined)
    throw invalidOption('timestamp_as_of', "is before the oldest version in the Delta table's log");
  return version >= latest.version ? latest : log.at(version);
}

export function isOfThePast({ version_as_of, timestamp_as_of }: DeltaOptions): boolean {
  return (version_as_of ?? timestamp_as_of) !== undefined;
}
