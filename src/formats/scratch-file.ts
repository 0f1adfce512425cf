import { createWriteStream } from 'node:fs';
import { open, rm, stat } from 'node:fs/promises';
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

export function readStart(path: string, size: number): Promise<Buffer> {
  return readAt(path, 0, size);
}

export async function readEnd(path: string, size: number): Promise<Buffer> {
  return readAt(path, Math.max(0, (await stat(path)).size - size), size);
}

async function readAt(path: string, position: number, size: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(size), 0, size, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
