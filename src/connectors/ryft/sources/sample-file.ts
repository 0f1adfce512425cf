import { listEntries, readBytes, type FileAddress } from '../client/read-files.js';
import { cutShort } from '../client/transport.js';
import type { StoredFile } from './match-files.js';

const HEAD_SIZE = 32 * 1024;
const TAIL_SIZE = 8 * 1024;
const CACHE_SIZE = 32 * 1024 * 1024;
/** Modification times come in whole seconds, so a file this young could change again unnoticed. */
const SETTLING_TIME = 2000;

/** The two ends of a file, or of a catalog's part. */
export interface Sample {
  /** What a search calls the file. */
  readonly name: string;
  readonly length?: number;
  readonly head: Buffer;
  /** Empty if the head is all there is. It may begin in the middle of a record. */
  readonly tail: Buffer;
  /** The head is the whole file. */
  readonly isComplete: boolean;
}

const cache = new Map<string, Sample>();
let cachedSize = 0;

/** One sample for a file, and one for each part of a catalog. What is empty has none. */
export async function sampleFile(file: StoredFile): Promise<Sample[]> {
  if (file.kind === 'file') return file.length === 0 ? [] : [await sampleOf(file, { file: file.path })];
  const parts = (await listEntries(file.node, { catalog: file.path })) ?? [];
  const samples = await Promise.all(
    parts
      .filter(({ length }) => length !== 0)
      .map(({ name, length, modified = file.modified }) =>
        sampleOf({ ...file, length, modified }, { catalog: file.path, file: name }),
      ),
  );
  // A refused upload leaves a part of NUL bytes.
  return samples.filter(({ head }) => head.some((byte) => byte !== 0));
}

async function sampleOf({ node, length, modified }: StoredFile, address: FileAddress): Promise<Sample> {
  const key = JSON.stringify([node.url, node.login.user, address, length, modified]);
  const known = cache.get(key);
  if (known) return known;

  const head = await readBytes(node, address, 0, HEAD_SIZE);
  const isComplete = head.length < HEAD_SIZE;
  // A reply that states no length ends in the same way whether or not it is whole.
  if (isComplete && head.length < (length ?? 0))
    throw cutShort(node.url, `"${address.file}" is shorter than it was listed`);
  const hasTail = !isComplete && length !== undefined && length >= HEAD_SIZE;
  const tail = hasTail ? await readBytes(node, address, length - TAIL_SIZE, TAIL_SIZE) : Buffer.alloc(0);
  const sample = { name: address.file, length, head, tail, isComplete };
  if (Date.now() - Date.parse(modified ?? '') > SETTLING_TIME) remember(key, sample);
  return sample;
}

function remember(key: string, sample: Sample): void {
  const sizeOf = (name: string, { head, tail }: Sample): number => name.length + head.length + tail.length;
  if (cache.has(key)) return;
  cache.set(key, sample);
  cachedSize += sizeOf(key, sample);
  for (const [oldKey, old] of cache) {
    if (cachedSize <= CACHE_SIZE) break;
    cache.delete(oldKey);
    cachedSize -= sizeOf(oldKey, old);
  }
}
