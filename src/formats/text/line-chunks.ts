import { open } from 'node:fs/promises';
import type { Limits } from '../../types/limits.js';
import { badFile } from '../file-error.js';
import { rowTooLong } from '../file-limits.js';

export const LF = 0x0a;
const CR = 0x0d;
export const USUAL_SIZE = 1 << 19;
/** A piece must fit in a JavaScript string. */
const MOST_SIZE = 500 << 20;

/** Where a piece without a line end may end instead, or 0 if nowhere. */
export type Cut = (bytes: Buffer) => number;

export interface Reading {
  readonly signal: AbortSignal;
  /** With these, a line that is longer than a row may be is refused, unless it can be cut. */
  readonly limits?: Limits;
  /** For formats that may have many rows on a line. */
  readonly cut?: Cut;
}

/** A file's bytes in large pieces that hold whole lines, so that no piece splits a character or a CR LF. */
export async function* lineChunks(
  path: string,
  { signal, limits, cut }: Reading,
  allocate = (size: number): Buffer => Buffer.allocUnsafe(size),
): AsyncGenerator<Buffer> {
  const most = Math.min((limits?.recordSize ?? Infinity) + '\r\n'.length, MOST_SIZE);
  const usual = Math.min(USUAL_SIZE, most);
  const file = await open(path);
  try {
    const { size } = await file.stat();
    for (let position = 0, length = usual; position < size;) {
      signal.throwIfAborted();
      const bytes = allocate(Math.min(length, size - position));
      const { bytesRead } = await file.read(bytes, 0, bytes.length, position);
      if (bytesRead < bytes.length) throw badFile('the file changed while it was read');
      const isLast = position + bytesRead === size;
      const end = isLast
        ? bytesRead
        : bytes.lastIndexOf(LF) + 1 || bytes.subarray(0, -1).lastIndexOf(CR) + 1 || (cut?.(bytes) ?? 0);
      if (end > 0) yield bytes.subarray(0, end);
      else if (length === MOST_SIZE) throw badFile('a line is longer than 500 MB');
      else if (limits && length === most) throw rowTooLong(limits);
      position += end;
      length = end > 0 ? usual : Math.min(8 * length, most);
    }
  } finally {
    await file.close();
  }
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
