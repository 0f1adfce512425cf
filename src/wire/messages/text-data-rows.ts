import type { RowBatch } from '../../types/row-batch.js';

const DATA_ROW = 'D'.charCodeAt(0);
const ROW_HEADER_SIZE = 7;

export function textDataRows({ rowCount, columns }: RowBatch): Buffer {
  let size = rowCount * (ROW_HEADER_SIZE + 4 * columns.length);
  for (const { lengths } of columns) {
    for (let row = 0; row < rowCount; row++) size += Math.max(0, lengths[row] ?? 0);
  }
  const out = Buffer.allocUnsafe(size);
  const view = new DataView(out.buffer, out.byteOffset, size);
  let offset = 0;
  for (let row = 0; row < rowCount; row++) {
    const rowStart = offset;
    offset += ROW_HEADER_SIZE;
    for (const { bytes, starts, lengths } of columns) {
      const length = lengths[row] ?? -1;
      const start = starts[row] ?? 0;
      view.setInt32(offset, length);
      offset += 4;
      for (let index = 0; index < length; index++) out[offset++] = bytes[start + index] ?? 0;
    }
    out[rowStart] = DATA_ROW;
    view.setInt32(rowStart + 1, offset - rowStart - 1);
    view.setInt16(rowStart + 5, columns.length);
  }
  return out;
}
