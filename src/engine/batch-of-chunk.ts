import duckdb from '@duckdb/node-bindings';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { FIRST_DAY } from '../types/calendar.js';
import { RawCursor, valueSize, type RawColumn } from '../types/raw/raw-column.js';
import type { BatchColumn, RowBatch } from '../types/row-batch.js';
import { columnOf, type TextColumn } from '../types/text-column.js';

const RAW_KINDS: Partial<Record<duckdb.Type, RawColumn['kind']>> = {
  [duckdb.Type.BIGINT]: 'decimal',
  [duckdb.Type.DECIMAL]: 'decimal',
  [duckdb.Type.DOUBLE]: 'float8',
  [duckdb.Type.DATE]: 'date',
  [duckdb.Type.TIMESTAMP]: 'timestamp',
  [duckdb.Type.TIMESTAMP_TZ]: 'utc',
};

/*
 * A VARCHAR vector has 16 bytes for each row: a 4-byte length, then the text itself if it fits in 12 bytes, or else
 * its first 4 bytes and a pointer to all of it.
 */
const CELL_SIZE = 16;
const INLINE_SIZE = 12;
const POINTER_OFFSET = 8;

/** Copies the values out of a chunk's vectors without making a string of any. A decimal must take 8 bytes. */
export function batchOfChunk(chunk: duckdb.DataChunk): RowBatch {
  const rowCount = duckdb.data_chunk_get_size(chunk);
  const columns = Array.from({ length: duckdb.data_chunk_get_column_count(chunk) }, (_, index) =>
    columnOfVector(duckdb.data_chunk_get_vector(chunk, index), rowCount),
  );
  return { rowCount, columns };
}

function columnOfVector(vector: duckdb.Vector, rowCount: number): BatchColumn {
  const type = duckdb.vector_get_column_type(vector);
  const typeId = duckdb.get_type_id(type);
  const nulls = nullsOf(vector, rowCount);
  // A text that DuckDB knows to be NULL may come in any type.
  if (!nulls.includes(0)) return columnOf(Array<null>(rowCount).fill(null));
  if (typeId === duckdb.Type.VARCHAR) return textOfVector(vector, nulls);
  const kind = RAW_KINDS[typeId];
  const isDecimal = typeId === duckdb.Type.DECIMAL;
  if (!kind || (isDecimal && duckdb.decimal_internal_type(type) !== duckdb.Type.BIGINT))
    throw new TypeError(`a result has a column of the engine's type ${duckdb.Type[typeId]}`);
  const bytes = Buffer.from(duckdb.vector_get_data(vector, rowCount * valueSize(kind)));
  const column = { kind, scale: isDecimal ? duckdb.decimal_scale(type) : 0, bytes, nulls };
  if (kind !== 'decimal' && kind !== 'float8') assertKnownDays(column);
  return column;
}

function nullsOf(vector: duckdb.Vector, rowCount: number): Uint8Array {
  const validity = duckdb.vector_get_validity(vector, Math.ceil(rowCount / 64) * 8) as Uint8Array | null;
  const nulls = new Uint8Array(rowCount);
  if (validity)
    for (let row = 0; row < rowCount; row++) nulls[row] = (~(validity[row >> 3] ?? 0) >> (row & 7)) & 1;
  return nulls;
}

/** DuckDB's calendar begins earlier than PostgreSQL's. */
function assertKnownDays(column: RawColumn): void {
  const value = new RawCursor(column);
  for (let row = 0; row < column.nulls.length; row++) {
    if (value.moveTo(row) && value.isBefore1970 && value.readMoment() === 0 && value.day < FIRST_DAY)
      throw new SluiceError(SqlState.datetimeFieldOverflow, 'date or timestamp out of range');
  }
}

function textOfVector(vector: duckdb.Vector, nulls: Uint8Array): TextColumn {
  const rowCount = nulls.length;
  const cells = duckdb.vector_get_data(vector, rowCount * CELL_SIZE);
  const view = new DataView(cells.buffer, cells.byteOffset, cells.byteLength);
  const starts = new Int32Array(rowCount);
  const lengths = new Int32Array(rowCount);

  // Long texts mostly lie back to back, so one native call fetches a whole run of them.
  const runs: { cell: number; size: number }[] = [];
  let run = { cell: 0, size: 0 };
  let runEnd = -1;
  let size = cells.byteLength;
  for (let row = 0; row < rowCount; row++) {
    if (nulls[row]) {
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
