import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badFile } from './file-error.js';
import type { FormatContext } from './opened-file.js';
import { readStart, writeScratchFile } from './scratch-file.js';

export interface UnpackedFile {
  readonly path: string;
  /** The file's name within an archive. */
  readonly entry?: string;
}

/** The files that `path` holds: itself, unless its first bytes show that it is compressed. */
export async function unpack(path: string, context: FormatContext): Promise<UnpackedFile[]> {
  const magic = (await readStart(path, 4)).toString('hex');
  return [{ path: magic.startsWith('1f8b') ? await writeScratchFile(gunzip(path), context) : path }];
}

/** DuckDB reads gzip too, but on one thread, and it takes a file that is cut short for a whole one. */
async function* gunzip(path: string): AsyncGenerator<Buffer> {
  const bytes = createReadStream(path, { highWaterMark: 1 << 20 });
  try {
    yield* pipeline(bytes, createGunzip({ chunkSize: 1 << 18 }), () => undefined);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_') ? badFile(`the gzip data is cut short or damaged (${message})`) : error;
  }
}
