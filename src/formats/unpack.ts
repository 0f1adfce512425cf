import { stat } from 'node:fs/promises';
import { unsupported } from '../errors/sluice-error.js';
import { checkedBytes } from './compression/checked-bytes.js';
import { gunzip } from './compression/gunzip.js';
import { unpackedSize } from './compression/zip-size.js';
import { readStart } from './file-ends.js';
import { damaged, joinedFiles } from './file-error.js';
import { assertExpansion } from './file-limits.js';
import { isHiddenName } from './hidden-names.js';
import type { FormatContext } from './opened-file.js';
import { writeScratchFile } from './scratch-file.js';
import { fillInThread } from './thread/fill-in-thread.js';

/** What follows a zip archive's directory, if it has the records of Zip64 too. */
const END_RECORDS_SIZE = 56 + 20 + 22;

interface UnpackedFile {
  readonly path: string;
  /** The file's name within an archive. */
  readonly entry?: string;
}

/** The files that `path` holds: itself, unless its first bytes show that it is compressed. */
export async function unpack(path: string, context: FormatContext): Promise<UnpackedFile[]> {
  const magic = (await readStart(path, 10)).toString('hex');
  if (/^504b(0304|0506)/.test(magic)) return unzip(path, context).catch(damaged('zip'));
  if (magic.startsWith('1f8b'))
    return [{ path: await writeScratchFile(gunzip(path, context), context).catch(damaged('gzip')) }];
  if (magic.startsWith('28b52ffd')) return [{ path: await unzstd(path, context) }];
  if (/^(425a683.314159265359|fd377a585a00|377abcaf271c|04224d18)/.test(magic)) {
    throw unsupported('its compression', 'Sluice reads gzip, zstd and zip.');
  }
  return [{ path }];
}

async function unzstd(source: string, context: FormatContext): Promise<string> {
  const target = await context.newPath();
  await fillInThread('unzstd', { source, target, limits: context.limits }, context);
  return target;
}

async function unzip(path: string, context: FormatContext): Promise<UnpackedFile[]> {
  const { openPromise } = await import('yauzl');
  // An Office document is a zip archive too, but one file to whoever reads it.
  let isDocument = false;
  const { size } = await stat(path);
  let unpacked = 0;
  const directory = await openPromise(path);
  for await (const entry of directory.eachEntry()) {
    context.signal.throwIfAborted();
    assertExpansion(size, (unpacked += unpackedSize(entry)), context.limits);
    isDocument ||= entry.fileName === '[Content_Types].xml';
  }
  // The last archive's offsets can lead to the directory of one before it, which then ends far from the file's end.
  if (size - Number(directory.readEntryCursor) - directory.comment.length > END_RECORDS_SIZE)
    throw joinedFiles('zip');
  if (isDocument) return [{ path }];
  const archive = await openPromise(path);
  const files: UnpackedFile[] = [];
  for await (const entry of archive.eachEntry()) {
    const { fileName } = entry;
    if (fileName.endsWith('/') || fileName.split('/').some(isHiddenName)) continue;
    const bytes = checkedBytes(await archive.openReadStreamPromise(entry), entry.crc32);
    files.push({ path: await writeScratchFile(bytes, context, unpackedSize(entry)), entry: fileName });
  }
  return files;
}
