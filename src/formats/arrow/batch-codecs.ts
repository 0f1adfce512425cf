import { totalmem } from 'node:os';
import { compressionRegistry, CompressionType } from 'apache-arrow';
import { decompress } from 'fzstd';
import { decompressFrameSync } from 'lz4-napi';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Limits } from '../../types/limits.js';
import { mostLz4Size, mostZstdSize } from '../compression/frame-sizes.js';
import { assertExpansion } from '../file-limits.js';

/** A batch is unpacked whole and outside the thread's heap, where nothing else would stop it. */
const MOST_BATCH_SIZE = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4;

/**
 * Sets up the codecs for the one file that this thread reads. Each buffer is judged by its frames before it is unpacked,
 * as the length that Arrow notes for it may be false. Gives the function to call when a batch is done with.
 */
export function useCodecs(fileSize: number, limits: Limits): () => void {
  let [unpacked, earlier] = [0, 0];
  const register = (
    type: CompressionType,
    mostSize: (bytes: Buffer) => number,
    unpack: (bytes: Buffer) => Uint8Array,
  ): void =>
    compressionRegistry.set(type, {
      decode({ buffer, byteOffset, length }) {
        const bytes = Buffer.from(buffer, byteOffset, length);
        const most = unpacked + mostSize(bytes);
        assertExpansion(fileSize, most, limits);
        if (most - earlier > MOST_BATCH_SIZE)
          throw new SluiceError(SqlState.outOfMemory, 'one of its batches needs more memory than there is');
        // A copy is aligned, as the arrays of 64-bit numbers over it must be.
        const content = new Uint8Array(unpack(bytes));
        unpacked += content.length;
        return content;
      },
    });
  register(CompressionType.LZ4_FRAME, mostLz4Size, decompressFrameSync);
  register(
    CompressionType.ZSTD,
    (bytes) => mostZstdSize((at, size) => bytes.subarray(at, at + size), bytes.length),
    decompress,
  );
  return () => void (earlier = unpacked);
}
