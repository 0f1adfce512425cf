import type { Field } from '../../session/contract.js';
import type { RowBatch } from '../../types/row-batch.js';
import { ByteWriter } from '../bytes/byte-writer.js';
import { encodeValue, type Codec } from '../values/codec.js';
import { codecOf } from '../values/codecs.js';
import { TextCursor } from '../values/text-cursor.js';
import { formatAt, type Formats } from './frontend.js';

/** Makes one message of each row. */
export type RowEncoder = (batch: RowBatch) => Buffer;

export const DATA_ROW = 'D'.charCodeAt(0);
export const COPY_DATA = 'd'.charCodeAt(0);

/** The type, the length and the number of values. */
const ROW_HEADER_SIZE = 7;

/** Every result passes through here. A row of a binary COPY differs from a DataRow only in its `messageType`. */
export function rowEncoder(fields: readonly Field[], formats: Formats, messageType = DATA_ROW): RowEncoder {
  const codecs = fields.map(({ typeOid }, index) =>
    formatAt(formats, index) === 'binary' ? codecOf(typeOid) : undefined,
  );
  return (batch) => {
    const out = new ByteWriter(estimateSize(batch, codecs));
    const columns = batch.columns.map((column, index) => ({
      text: new TextCursor(column),
      codec: codecs[index],
    }));
    for (let row = 0; row < batch.rowCount; row++) {
      const mark = out.beginMessage(messageType);
      out.int16(columns.length);
      for (const { text, codec } of columns) {
        if (codec) encodeValue(codec, text, row, out);
        else copyValue(text, row, out);
      }
      out.endMessage(mark);
    }
    return out.finish();
  };
}

/** Exact for rows in text, which therefore take a single allocation. */
export function estimateSize(
  { rowCount, columns }: RowBatch,
  codecs: readonly (Codec | undefined)[] = [],
): number {
  let size = rowCount * (ROW_HEADER_SIZE + 4 * columns.length);
  for (const [index, { lengths }] of columns.entries()) {
    const fixedSize = codecs[index]?.size ?? 0;
    if (fixedSize > 0) size += rowCount * fixedSize;
    else for (let row = 0; row < rowCount; row++) size += Math.max(0, lengths[row] ?? 0);
  }
  return size;
}

function copyValue(text: TextCursor, row: number, out: ByteWriter): void {
  if (!text.moveTo(row)) return out.int32(-1);
  out.int32(text.end - text.start);
  out.copy(text, text.start, text.end);
}
