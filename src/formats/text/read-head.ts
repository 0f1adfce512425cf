import { readStart } from '../file-ends.js';

/** The start of a UTF-8 file, and whether that is all of it. */
export async function readHead(path: string, size = 1 << 17): Promise<{ head: string; isWhole: boolean }> {
  const bytes = await readStart(path, size);
  return { head: bytes.toString().replace(/^\uFEFF/, ''), isWhole: bytes.length < size };
}
