import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import { unsupported } from '../../../errors/sluice-error.js';
import { damagedTable } from '../damaged-table.js';
import { pathOf, type DeletionVector } from '../log/actions.js';
import type { TableFolder } from '../table-folder.js';
import { visitRoaringBitmap } from './roaring-bitmap.js';
import { decodeZ85 } from './z85.js';

const MAGIC = 1681511377;
const UUID_LENGTH = 20;
const MOST_ROWS = 2 ** 31;

/** Relative to the table's folder. A vector that the log itself holds has none. */
export function vectorPath({ storageType, pathOrInlineDv: text }: DeletionVector): string | undefined {
  if (storageType === 'i') return undefined;
  if (storageType === 'p') return pathOf({ path: text });
  if (storageType !== 'u') throw unsupported(`a deletion vector of the storage type "${storageType}"`);
  const uuid = decodeZ85(text.slice(-UUID_LENGTH))
    .toString('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return posix.join(text.slice(0, -UUID_LENGTH), `deletion_vector_${uuid}.bin`);
}

/** Fetches each file once, as one may hold the vectors of many data files. */
export class DeletionVectors {
  private readonly files = new Map<string, Promise<Buffer>>();

  constructor(private readonly folder: TableFolder) {}

  /** A bit for each row up to the last that is deleted, the highest of a byte first. */
  async deletedRows(vector: DeletionVector): Promise<Uint8Array> {
    const path = vectorPath(vector);
    const file = path === undefined ? undefined : await this.read(path);
    try {
      return bitsOf(file ? storedAt(file, vector) : decodeZ85(vector.pathOrInlineDv), vector.cardinality);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw damagedTable(`a deletion vector in "${path ?? 'the log'}" cannot be read`);
    }
  }

  private read(path: string): Promise<Buffer> {
    const file = this.files.get(path) ?? this.folder.read({ name: this.folder.nameOf(path) });
    this.files.set(path, file);
    return file;
  }
}

function storedAt(file: Buffer, { offset, sizeInBytes }: DeletionVector): Buffer {
  const start = (offset ?? 0) + 4;
  const data = file.subarray(start, start + sizeInBytes);
  if (file.readUInt32BE(start - 4) === sizeInBytes && file.readUInt32BE(start + sizeInBytes) === crc32(data))
    return data;
  throw new RangeError('wrong size or checksum');
}

/** The data has a bitmap for each 2^32 rows, and no file has enough for a second. */
function bitsOf(data: Buffer, cardinality: number): Uint8Array {
  if (data.readUInt32LE(0) !== MAGIC) throw new RangeError('unknown format');
  const bitmaps = data.readBigUInt64LE(4);
  if (bitmaps === 0n && cardinality === 0) return new Uint8Array();
  const bitmap = data.subarray(16);
  let [count, last] = [0, -1];
  visitRoaringBitmap(bitmap, (row, length) => {
    if (row <= last || (count += length) > cardinality)
      throw new RangeError('rows out of order, or too many');
    last = row + length - 1;
  });
  if (bitmaps !== 1n || data.readUInt32LE(12) !== 0 || count < cardinality || last >= MOST_ROWS)
    throw new RangeError('wrong rows');
  const bits = new Uint8Array((last >> 3) + 1);
  visitRoaringBitmap(bitmap, (first, length) => {
    for (let row = first, end = first + length; row < end;) {
      const bytes = row & 7 ? 0 : (end - row) >> 3;
      if (bytes > 0) bits.fill(0xff, row >> 3, (row >> 3) + bytes);
      else bits[row >> 3] = (bits[row >> 3] ?? 0) | (0x80 >> (row & 7));
      row += 8 * bytes || 1;
    }
  });
  return bits;
}
