import type { Copy } from '../../session/contract.js';
import type { TextRow } from '../../types/row-batch.js';
import { ByteQueue } from '../bytes/byte-queue.js';
import { decodeValue, type Codec } from '../values/codec.js';
import { codecOf } from '../values/codecs.js';
import { HEADER_SIZE, SIGNATURE, TRAILER } from './binary-syntax.js';
import { badCopyData, type CopyDecoder } from './copy-decoder.js';

/** Reads binary format. */
export class BinaryDecoder implements CopyDecoder {
  lineNumber = 1;
  private readonly codecs: readonly Codec[];
  private readonly input = new ByteQueue();
  private stage: 'header' | 'rows' | 'ended' = 'header';
  private row?: (string | null)[];

  constructor({ fields }: Copy) {
    this.codecs = fields.map(({ typeOid }) => codecOf(typeOid));
  }

  push(chunk: Buffer): TextRow[] {
    this.input.push(chunk);
    if (this.stage === 'header' && !this.readHeader()) return [];
    const rows: TextRow[] = [];
    for (let row = this.readRow(); row; row = this.readRow()) rows.push(row);
    if (this.stage === 'ended' && this.input.size > 0) {
      throw badCopyData('received copy data after EOF marker');
    }
    return rows;
  }

  /** The trailer may be missing, as pgx leaves it out. */
  end(): TextRow[] {
    if (this.stage === 'header') throw badCopyData('COPY file signature not recognized');
    if (this.row || this.input.size > 0) throw badCopyData('unexpected EOF in COPY data');
    return [];
  }

  private readHeader(): boolean {
    const extensionSize = this.input.peekInteger(HEADER_SIZE - 4, 4);
    if (extensionSize === undefined) return false;
    if (SIGNATURE.some((_, index) => SIGNATURE.readInt8(index) !== this.input.peekInteger(index, 1))) {
      throw badCopyData('COPY file signature not recognized');
    }
    // The upper 16 flags mark changes that a reader cannot ignore.
    if (this.input.peekInteger(SIGNATURE.length, 2) !== 0) {
      throw badCopyData('unrecognized critical flags in COPY file header');
    }
    if (extensionSize < 0) {
      throw badCopyData('invalid COPY file header (wrong length)');
    }
    if (!this.input.take(HEADER_SIZE + extensionSize)) return false;
    this.stage = 'rows';
    return true;
  }

  /** Goes on with the current row, and gives it if it is now whole. */
  private readRow(): TextRow | undefined {
    const row = (this.row ??= this.beginRow());
    if (!row) return undefined;
    for (let codec = this.codecs[row.length]; codec; codec = this.codecs[row.length]) {
      const size = this.input.peekInteger(0, 4);
      if (size === undefined) return undefined;
      if (size < -1) throw badCopyData('invalid field size');
      const bytes = this.input.take(4 + Math.max(0, size), 4);
      if (!bytes) return undefined;
      row.push(size === -1 ? null : decodeValue(codec, bytes));
    }
    this.row = undefined;
    this.lineNumber++;
    return row;
  }

  private beginRow(): [] | undefined {
    const count = this.stage === 'rows' ? this.input.take(2)?.readInt16BE() : undefined;
    if (count === undefined) return undefined;
    if (count === this.codecs.length) return [];
    if (count !== TRAILER) throw badCopyData(`row field count is ${count}, expected ${this.codecs.length}`);
    this.stage = 'ended';
    return undefined;
  }
}
