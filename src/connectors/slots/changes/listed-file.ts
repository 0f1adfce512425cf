import type { Slot } from '../../api/slot-connector.js';
import { keyOf } from './key-sketch.js';

/** Where a file stands among the others: when it was modified, and for equal times, its name. */
export type Rank = readonly [time: number, name: string];

export interface ListedFile {
  readonly slot: Slot;
  readonly key: string;
  /** Differs once the file has been written again. */
  readonly stamp: string;
  readonly rank: Rank;
}

/** In the order of their ranks. */
export function listedFiles(slots: readonly Slot[]): ListedFile[] {
  const files = slots.map((slot): ListedFile => {
    const { name, size, modified, version, localPath } = slot;
    // A local file's version also changes with its permissions, and when the disk is restored.
    const stamp = keyOf(JSON.stringify([size, modified, localPath ? null : version])).slice(0, 6);
    return { slot, key: keyOf(name), stamp, rank: [modified?.getTime() ?? 0, name] };
  });
  return files.sort((a, b) => compareRanks(a.rank, b.rank));
}

export function compareRanks([time, name]: Rank, [otherTime, otherName]: Rank): number {
  return time - otherTime || (name < otherName ? -1 : Number(name > otherName));
}
