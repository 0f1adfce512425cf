import { appendFileSync, closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Decompress } from 'fzstd';
import type { Limits } from '../../types/limits.js';
import { damaged } from '../file-error.js';
import { assertExpansion } from '../file-limits.js';
import { mostZstdSize, type ReadAt } from './frame-sizes.js';

interface ZstdRequest {
  readonly source: string;
  readonly target: string;
  readonly limits: Limits;
}

const PIECE_SIZE = 1 << 16;

/** A job for a thread: a few bytes can keep the decoder busy for long, and it cannot pause. */
export function unzstd(request: ZstdRequest): void {
  try {
    decode(request);
  } catch (thrown) {
    damaged('zstd')(thrown as Error);
  }
}

function decode({ source, target, limits }: ZstdRequest): void {
  const [input, output] = [openSync(source, 'r'), openSync(target, 'w')];
  const { size } = fstatSync(input);
  const read: ReadAt = (position, length) => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(input, bytes, 0, length, position));
  };
  // This refuses a window that is too large, before the decoder asks for its memory.
  mostZstdSize(read, size);
  let [packed, unpacked] = [0, 0];
  const decoder = new Decompress((block) => {
    assertExpansion(packed, (unpacked += block.length), limits);
    appendFileSync(output, block);
  });
  while (packed < size) {
    const bytes = read(packed, PIECE_SIZE);
    packed += PIECE_SIZE;
    // Only when it is told which piece is the last does the decoder notice a missing end.
    decoder.push(bytes, packed >= size);
  }
  closeSync(input);
  closeSync(output);
}
