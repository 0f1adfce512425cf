import { type FileHandle, open } from 'node:fs/promises';
import type { Exchange } from '../http/exchange.js';

interface Stretch {
  readonly position: number;
  readonly length: number;
}

const CHUNK_BYTES = 64 * 1024;

/** Sends stretches of a file as one body, or the one range of it that the client asks for. */
export async function download(
  { request, reply }: Exchange,
  place: string,
  stretches: readonly Stretch[],
  modified: Date,
): Promise<void> {
  const size = stretches.reduce((sum, { length }) => sum + length, 0);
  const range = rangeOf(request.headers.range ?? '', size);
  const [start, end] = range ?? [0, size];
  if (range !== undefined && start >= end) {
    return reply.send(416, { 'Content-Range': `bytes */${size}`, 'Content-Length': 0 }, []);
  }
  const headers = {
    'Content-Type': 'application/octet-stream',
    'Content-Length': end - start,
    'Accept-Ranges': 'bytes',
    'Last-Modified': modified.toUTCString(),
    ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${size}` }),
  };
  const file = await open(place);
  try {
    await reply.send(range ? 206 : 200, headers, bytesOf(file, stretches, start, end));
  } finally {
    await file.close();
  }
}

function rangeOf(header: string, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header) ?? [];
  if (first) return [Number(first), last ? Math.min(size, Number(last) + 1) : size];
  return last ? [Math.max(0, size - Number(last)), size] : undefined;
}

async function* bytesOf(
  file: FileHandle,
  stretches: readonly Stretch[],
  start: number,
  end: number,
): AsyncIterable<Buffer> {
  let passed = 0;
  for (const { position, length } of stretches) {
    const last = Math.min(length, end - passed);
    for (let at = Math.max(0, start - passed); at < last; at += CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, last - at));
      const { bytesRead } = await file.read(chunk, 0, chunk.length, position + at);
      if (bytesRead < chunk.length) throw new Error('the file shrank during the download');
      yield chunk;
    }
    passed += length;
  }
}
