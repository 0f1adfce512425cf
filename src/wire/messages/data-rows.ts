import type { Field } from '../../session/contract.js';
import type { RowBatch } from '../../types/row-batch.js';
import { ByteWriter } from '../bytes/byte-writer.js';
import { codecOf } from '../values/codecs.js';
import { valueWriter } from '../values/value-writer.js';
import { formatAt, type Formats } from './frontend.js';

/** Makes one message of each row. */
export type RowEncoder = (batch: RowBatch) => Buffer;

const DATA_ROW = 'D'.charCodeAt(0);
export const COPY_DATA = 'd'.charCodeAt(0);

/** The type, the length and the number of values. */
const ROW_HEADER_SIZE = 7;

/** Every result passes through here. A row of a binary COPY differs from a DataRow only in its `messageType`. */
export function rowEncoder(fields: readonly Field[], formats: Formats, messageType = DATA_ROW): RowEncoder {
  const codecs = fields.map(({ typeOid }, index) =>
    formatAt(formats, index) === 'binary' ? codecOf(typeOid) : undefined,
  );
  return ({ rowCount, columns }) => {
    const writers = columns.map((column, index) => valueWriter(column, codecs[index]));
    const size = writers.reduce((sum, { size }) => sum + 4 * rowCount + size, rowCount * ROW_HEADER_SIZE);
    const out = new ByteWriter(size);
    for (let row = 0; row < rowCount; row++) {
      const mark = out.beginMessage(messageType);
      out.int16(writers.length);
      for (const writer of writers) writer.write(row, out);
      out.endMessage(mark);
    }
    return out.finish();
  };
}
