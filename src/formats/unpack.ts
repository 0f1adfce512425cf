import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { unsupported } from '../errors/sluice-error.js';
import { checkedBytes } from './checked-bytes.js';
import { damaged } from './file-error.js';
import { isHiddenName } from './hidden-names.js';
import type { FormatContext } from './opened-file.js';
import { readStart, writeScratchFile } from './scratch-file.js';

export interface UnpackedFile {
  readonly path: string;
  /** The file's name within an archive. */
  readonly entry?: string;
}

/** The files that `path` holds: itself, unless its first bytes show that it is compressed. */
export async function unpack(path: string, context: FormatContext): Promise<UnpackedFile[]> {
  const magic = (await readStart(path, 10)).toString('hex');
  if (/^504b(0304|0506)/.test(magic)) return unzip(path, context).catch(damaged('zip'));
  if (magic.startsWith('1f8b'))
    return [{ path: await writeScratchFile(gunzip(path), context).catch(damaged('gzip')) }];
  if (magic.startsWith('28b52ffd'))
    return [{ path: await writeScratchFile(unzstd(path), context).catch(damaged('zstd')) }];
  if (/^(425a683.314159265359|fd377a585a00|377abcaf271c|04224d18)/.test(magic)) {
    throw unsupported('its compression', 'Sluice reads gzip, zstd and zip.');
  }
  return [{ path }];
}

/** DuckDB reads gzip too, but on one thread, and it takes a file that is cut short for a whole one. */
function gunzip(path: string): AsyncIterable<Buffer> {
  const bytes = createReadStream(path, { highWaterMark: 1 << 20 });
  return pipeline(bytes, createGunzip({ chunkSize: 1 << 18 }), () => undefined);
}

async function* unzstd(path: string): AsyncGenerator<Uint8Array> {
  const { Decompress } = await import('fzstd');
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => blocks.push(block));
  let held = new Uint8Array();
  // Only when it is told which piece is the last does the decoder notice a missing end.
  for await (const bytes of createReadStream(path)) {
    decoder.push(held);
    held = bytes as Uint8Array<ArrayBuffer>;
    yield* blocks.splice(0);
  }
  decoder.push(held, true);
  yield* blocks;
}

async function unzip(path: string, context: FormatContext): Promise<UnpackedFile[]> {
  const { openPromise } = await import('yauzl');
  // An Office document is a zip archive too, but one file to whoever reads it.
  let isDocument = false;
  for await (const { fileName } of (await openPromise(path)).eachEntry()) {
    isDocument ||= fileName === '[Content_Types].xml';
  }
  if (isDocument) return [{ path }];
  const archive = await openPromise(path);
  const files: UnpackedFile[] = [];
  for await (const entry of archive.eachEntry()) {
    const { fileName } = entry;
    if (fileName.endsWith('/') || fileName.split('/').some(isHiddenName)) continue;
    const bytes = checkedBytes(await archive.openReadStreamPromise(entry), entry.crc32);
    files.push({ path: await writeScratchFile(bytes, context), entry: fileName });
  }
  return files;
}
