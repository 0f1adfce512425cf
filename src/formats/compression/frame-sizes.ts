import { unsupported } from '../../errors/sluice-error.js';

/** Gives fewer bytes at the end of the data. */
export type ReadAt = (position: number, size: number) => Buffer;

const ZSTD_MAGIC = 0xfd2fb528;
const LZ4_MAGIC = 0x184d2204;
const SKIPPABLE_MAGIC = 0x184d2a5;
const ZSTD_BLOCK_SIZE = 1 << 17;
/** The decoder holds all of a window in memory. zstd's own tool stops at the same size. */
const MOST_WINDOW = 1 << 27;
const MOST_LZ4_RATIO = 255;

/** The most bytes that zstd frames can unpack to, by their headers alone. Throws if they are no such frames. */
export function mostZstdSize(read: ReadAt, size: number): number {
  let [at, total] = [0, 0];
  const next = (width: number): number =>
    read((at += width) - width, width).reduceRight((sum, byte) => sum * 256 + byte, 0);
  while (at < size) {
    const magic = next(4);
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      const skipped = next(4);
      at += skipped;
      continue;
    }
    if (magic !== ZSTD_MAGIC) throw new Error('invalid zstd data');
    const flags = next(1);
    const scale = flags & 0x20 ? undefined : next(1);
    next([0, 1, 2, 4][flags & 3] ?? 0);
    const width = [scale === undefined ? 1 : 0, 2, 4, 8][flags >> 6] ?? 0;
    const declared = next(width) + (width === 2 ? 256 : 0);
    const window = scale === undefined ? declared : 2 ** (7 + (scale >> 3)) * (8 + (scale & 7));
    if (window > MOST_WINDOW) throw unsupported('zstd with a window of more than 128 MB');
    let blocks = 0;
    for (let header = 0; !(header & 1) && at < size;) {
      header = next(3);
      const [kind, length] = [(header >> 1) & 3, header >> 3];
      blocks += kind === 2 ? Math.min(window, ZSTD_BLOCK_SIZE) : length;
      at += kind === 1 ? 1 : length;
    }
    total += Math.max(declared, blocks);
    at += flags & 4;
  }
  return total;
}

/** The same for LZ4 frames. */
export function mostLz4Size(bytes: Buffer): number {
  let total = 0;
  for (let at = 0; at < bytes.length;) {
    if (bytes.readUInt32LE(at) !== LZ4_MAGIC) throw new Error('invalid LZ4 data');
    const flags = bytes.readUInt8(at + 4);
    const blockSize = 2 ** (8 + 2 * ((bytes.readUInt8(at + 5) >> 4) & 7));
    at += 7 + (flags & 8) + 4 * (flags & 1);
    for (let header; (header = bytes.readUInt32LE(at)) !== 0;) {
      const length = header & 0x7fffffff;
      total += header === length ? Math.min(blockSize, MOST_LZ4_RATIO * length) : length;
      at += 4 + length + (flags & 0x10 ? 4 : 0);
    }
    at += 4 + (flags & 4);
  }
  return total;
}
