import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { assertExpansion } from '../file-limits.js';
import type { FormatContext } from '../opened-file.js';

/** DuckDB reads gzip too, but on one thread, and it takes a file that is cut short for a whole one. */
export async function* gunzip(path: string, { limits }: FormatContext): AsyncGenerator<Buffer> {
  const decoder = createGunzip({ chunkSize: 1 << 18 });
  let size = 0;
  for await (const bytes of pipeline(
    createReadStream(path, { highWaterMark: 1 << 20 }),
    decoder,
    () => undefined,
  )) {
    assertExpansion(decoder.bytesWritten, (size += (bytes as Buffer).length), limits);
    yield bytes as Buffer;
  }
  // zlib takes a zero after a member for padding, and stops there whatever follows.
  for await (const rest of createReadStream(path, { start: decoder.bytesWritten }) as AsyncIterable<Buffer>) {
    if (!rest.equals(Buffer.alloc(rest.length))) throw new Error('more follows a run of zeros');
  }
}
