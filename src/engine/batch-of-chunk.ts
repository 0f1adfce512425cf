import type { DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { RowBatch, TextColumn } from '../types/row-batch.js';

/*
 * A VARCHAR vector has 16 bytes for each row: a 4-byte length, then the text itself if it fits in 12 bytes, or else
 * its first 4 bytes and a pointer to all of it.
 */
const CELL_SIZE = 16;
const INLINE_SIZE = 12;
const POINTER_OFFSET = 8;

/** Copies the text out of a chunk's vectors without making a string of any value. */
export function batchOfChunk(chunk: DuckDBDataChunk): RowBatch {
  const { rowCount, columnCount } = chunk;
  const columns = Array.from({ length: columnCount }, (_, index) =>
    columnOfVector(duckdb.data_chunk_get_vector(chunk.chunk, index), rowCount),
  );
  return { rowCount, columns };
}

function columnOfVector(vector: duckdb.Vector, rowCount: number): TextColumn {
  const cells = duckdb.vector_get_data(vector, rowCount * CELL_SIZE);
  const validity = duckdb.vector_get_validity(vector, Math.ceil(rowCount / 64) * 8) as Uint8Array | null;
  const view = new DataView(cells.buffer, cells.byteOffset, cells.byteLength);
  const starts = new Int32Array(rowCount);
  const lengths = new Int32Array(rowCount);

  // Long texts mostly lie back to back, so one native call fetches a whole run of them.
  const runs: { cell: number; size: number }[] = [];
  let run = { cell: 0, size: 0 };
  let runEnd = -1;
  let size = cells.byteLength;
  for (let row = 0; row < rowCount; row++) {
    if (validity && ((validity[row >> 3] ?? 0) & (1 << (row & 7))) === 0) {
      lengths[row] = -1;
      continue;
    }
    const cell = row * CELL_SIZE;
    const length = (lengths[row] = view.getUint32(cell, true));
    if (length <= INLINE_SIZE) {
      starts[row] = cell + 4;
      continue;
    }
    const address = addressAt(view, cell + POINTER_OFFSET);
    if (address !== runEnd) runs.push((run = { cell, size: 0 }));
    run.size += length;
    runEnd = address + length;
    starts[row] = size;
    size += length;
  }

  const buffer = cells.buffer as ArrayBuffer;
  const longTexts = runs.map(({ cell, size }) =>
    duckdb.get_data_from_pointer(buffer, cells.byteOffset + cell + POINTER_OFFSET, size),
  );
  return { bytes: Buffer.concat([cells, ...longTexts], size), starts, lengths };
}

/** User-space addresses have at most 48 bits that count, which a double holds exactly. */
function addressAt(view: DataView, offset: number): number {
  return view.getUint32(offset, true) + view.getUint16(offset + 4, true) * 2 ** 32;
}
