import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { FormatContext } from './opened-file.js';

/** Writes a new scratch file and gives its path. One whose size is `expected` is refused at once if it has no room. */
export async function writeScratchFile(
  content: AsyncIterable<Uint8Array | string>,
  context: FormatContext,
  expected = 0,
): Promise<string> {
  const path = await context.newPath();
  async function* counted(pieces: typeof content): AsyncGenerator<Uint8Array> {
    let size = 0;
    context.claim(path, expected);
    for await (const piece of pieces) {
      const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
      size += bytes.length;
      if (size > expected) context.claim(path, size);
      yield bytes;
    }
  }
  try {
    const file = createWriteStream(path, { highWaterMark: 1 << 20 });
    await pipeline(content, counted, file, { signal: context.signal });
    return path;
  } catch (error) {
    // Another try must not find its room taken by this one.
    await removeScratchFile(path, context).catch(() => undefined);
    throw error;
  }
}

export async function removeScratchFile(path: string, context: FormatContext): Promise<void> {
  await rm(path, { force: true });
  context.release(path);
}
