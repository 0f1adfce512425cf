import { posix } from 'node:path';
import type { Slot } from '../../api/slot-connector.js';
import { LOG_FOLDER, type TableFolder } from '../table-folder.js';

export const LAST_CHECKPOINT = '_last_checkpoint';

const COMMIT = /^\d{20}\.json$/;
const CHECKPOINT =
  /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})\.parquet|\.parquet|\.[\da-f-]{36}\.(?:json|parquet))$/i;

export interface Checkpoint {
  readonly version: number;
  readonly parts: readonly Slot[];
}

export interface LogListing {
  /** -1 where there is no table. */
  readonly latest: number;
  /** By version, the oldest first. */
  readonly commits: ReadonlyMap<number, Slot>;
  /** Those that have all of their parts, the newest first. */
  readonly checkpoints: readonly Checkpoint[];
  readonly slots: readonly Slot[];
}

export function logName(folder: TableFolder, version: number, ending: string): string {
  return folder.nameOf(`${LOG_FOLDER}/${String(version).padStart(20, '0')}${ending}`);
}

/** Undefined for a file of the log that belongs to no version. */
export function versionOf(name: string): number | undefined {
  const [digits] = /^\d{20}(?=\.)/.exec(posix.basename(name)) ?? [];
  return digits === undefined ? undefined : Number(digits);
}

/** The files of the versions from `first` on. */
export async function listLog(folder: TableFolder, first = 0, wantsModified = false): Promise<LogListing> {
  const path = folder.nameOf(LOG_FOLDER);
  const slots = await folder.list({
    path,
    after: first > 0 ? logName(folder, first, '') : undefined,
    wantsModified,
    wantsFolder: (name) => name === path,
    wantsSlot: (name) => posix.dirname(name) === path && (versionOf(name) ?? -1) >= first,
  });
  slots.sort((a, b) => (a.name < b.name ? -1 : 1));
  const commits = new Map(
    slots
      .filter(({ name }) => COMMIT.test(posix.basename(name)))
      .map((slot) => [versionOf(slot.name) ?? 0, slot]),
  );
  const checkpoints = completeCheckpoints(slots).reverse();
  const latest = Math.max([...commits.keys()].at(-1) ?? -1, checkpoints[0]?.version ?? -1);
  return { latest, commits, checkpoints, slots };
}

function completeCheckpoints(slots: readonly Slot[]): Checkpoint[] {
  const found = new Map<string, { version: number; count: number; parts: Slot[] }>();
  for (const slot of slots) {
    const [name, version, count] = CHECKPOINT.exec(posix.basename(slot.name)) ?? [];
    if (name === undefined || slot.size === 0) continue;
    const key = count === undefined ? name : `${version} ${count}`;
    const checkpoint = found.get(key) ?? { version: Number(version), count: Number(count ?? 1), parts: [] };
    checkpoint.parts.push(slot);
    found.set(key, checkpoint);
  }
  return [...found.values()].filter(({ count, parts }) => parts.length === count);
}
