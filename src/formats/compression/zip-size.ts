import type { Entry } from 'yauzl';

/** Even an empty file takes about this much of a disk, so that a host of entries counts too. */
const LEAST_ENTRY_SIZE = 4096;

/** What an entry counts as once it is unpacked. The reader fails on one that outgrows what it declares. */
export function unpackedSize({ uncompressedSize }: Entry): number {
  return Math.max(uncompressedSize, LEAST_ENTRY_SIZE);
}
