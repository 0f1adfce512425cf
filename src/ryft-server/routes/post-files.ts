import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { type FileHandle, mkdir, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ApiError, messageOf } from '../api-error.js';
import { parseDuration } from '../go-values.js';
import type { Exchange } from '../http/exchange.js';
import { unescape } from '../query/unescape.js';
import { isCatalog, reserveExtent } from '../storage/catalog.js';
import { parseShareMode, type ShareMode } from '../storage/file-locks.js';
import { uploadBody } from './upload-body.js';

interface Upload {
  readonly place: string;
  readonly body: AsyncIterable<Buffer>;
  readonly offset: number | undefined;
  readonly length: number | undefined;
  readonly shareMode: ShareMode;
}

/** Writes to a file or to a part of a catalog. As on an appliance, a failed upload leaves what it wrote. */
export async function postFiles(exchange: Exchange): Promise<void> {
  const { node, home, parameters, prefix, request, reply } = exchange;
  const catalog = parameters.text('catalog');
  const file = parameters.text('file');
  if (file === undefined && (catalog !== undefined || prefix === '')) {
    throw new ApiError(400, 'no valid filename provided');
  }
  const name = randomized(path.posix.join(prefix, catalog ?? file ?? ''));
  const lifetime = parameters.parsed('lifetime', parseDuration) ?? 0;
  const stated = (key: string): number | undefined => {
    const value = parameters.integer(key) ?? -1;
    return value < 0 ? undefined : value;
  };
  const upload: Upload = {
    place: await home.resolve(name),
    offset: stated('offset'),
    length: stated('length'),
    shareMode: parameters.parsed('share-mode', parseShareMode) ?? 0,
    body: await uploadBody(request),
  };
  let details: object;
  try {
    await mkdir(path.dirname(upload.place), { recursive: true });
    const part = randomized(file ?? '');
    details =
      catalog === undefined
        ? { ...(await whileLocked(exchange, upload, () => writeFile(upload))), path: name }
        : { catalog: name, file: part, length: await writePart(exchange, upload, part) };
  } catch (error) {
    throw new ApiError(500, messageOf(error), 'failed to POST files');
  }
  if (lifetime > 0) node.lifetimes.set(upload.place, lifetime);
  return reply.json(200, [{ details, host: node.name }]);
}

function randomized(name: string): string {
  return name.replaceAll('{{random}}', () => randomBytes(8).toString('hex'));
}

async function whileLocked<Result>(
  { node, reply }: Exchange,
  upload: Upload,
  write: () => Promise<Result>,
): Promise<Result> {
  const release = await node.locks.acquire(upload.place, 'write', upload.shareMode, reply.signal);
  if (release === undefined) throw new Error(`${path.basename(upload.place)} file is busy`);
  try {
    return await write();
  } finally {
    release();
  }
}

function writeFile({ place, body, offset, length }: Upload): Promise<{ length: number; offset: number }> {
  // Without O_NONBLOCK, opening a named pipe would wait for ever.
  const flags = constants.O_WRONLY | constants.O_CREAT | constants.O_NONBLOCK;
  return withFile(place, offset === undefined ? flags | constants.O_APPEND : flags, async (file) => {
    if (isCatalog(place)) throw new Error('the file is a catalog');
    const { size } = await file.stat();
    return { length: await copy(body, file, offset, length), offset: offset ?? size };
  });
}

/** The room for a part is reserved first, so one of unknown length is gathered in a temporary file. */
async function writePart(exchange: Exchange, upload: Upload, part: string): Promise<number> {
  const { place, body, offset, length } = upload;
  if (length !== undefined) {
    const delimiter = exchange.parameters.parsed('delimiter', unescape);
    const position = reserveExtent(place, { part, length, offset, delimiter });
    return withFile(place, 'r+', (file) =>
      whileLocked(exchange, upload, () => copy(body, file, position, length)),
    );
  }
  const folder = await mkdtemp(path.join(tmpdir(), 'ryft-upload-'));
  try {
    return await withFile(path.join(folder, 'part'), 'w+', async (file) => {
      const size = await copy(body, file, 0, undefined);
      return writePart(
        exchange,
        { ...upload, length: size, body: file.createReadStream({ start: 0 }) },
        part,
      );
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Appends where there is no position. Bytes beyond `length` are dropped, and too few are an error. */
async function copy(
  body: AsyncIterable<Buffer>,
  file: FileHandle,
  position: number | undefined,
  length: number | undefined,
): Promise<number> {
  let written = 0;
  for await (const chunk of body) {
    let rest = chunk.subarray(0, (length ?? Infinity) - written);
    while (rest.length > 0) {
      const { bytesWritten } = await file.write(
        rest,
        0,
        rest.length,
        position === undefined ? null : position + written,
      );
      written += bytesWritten;
      rest = rest.subarray(bytesWritten);
    }
  }
  if (written < (length ?? 0)) throw new Error(`only ${written} bytes copied of ${length}`);
  return written;
}

async function withFile<Result>(
  place: string,
  flags: string | number,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const file = await open(place, flags, 0o644);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}
