/** One row, each value in PostgreSQL's text form. */
export type TextRow = readonly (string | null)[];

/** Value `i` is the UTF-8 text at `bytes[starts[i]]`, `lengths[i]` bytes long. A length of -1 is NULL. */
export interface TextColumn {
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
}

/** Result rows in PostgreSQL's text form, kept as bytes so that no value has to become a JavaScript string. */
export interface RowBatch {
  readonly rowCount: number;
  readonly columns: readonly TextColumn[];
}

export function textAt(column: TextColumn, row: number): string | null {
  const length = column.lengths[row] ?? -1;
  const start = column.starts[row] ?? 0;
  return length < 0 ? null : column.bytes.toString('utf8', start, start + length);
}

export function rowsOf(batch: RowBatch): TextRow[] {
  return Array.from({ length: batch.rowCount }, (_, row) =>
    batch.columns.map((column) => textAt(column, row)),
  );
}

export function batchOf(rows: readonly TextRow[]): RowBatch {
  const columns = (rows[0] ?? []).map((_, index) => columnOf(rows.map((row) => row[index] ?? null)));
  return { rowCount: rows.length, columns };
}

export function sliceBatch(batch: RowBatch, start: number, end: number = batch.rowCount): RowBatch {
  return {
    rowCount: end - start,
    columns: batch.columns.map(({ bytes, starts, lengths }) => ({
      bytes,
      starts: starts.subarray(start, end),
      lengths: lengths.subarray(start, end),
    })),
  };
}

export function columnOf(values: readonly (string | null)[]): TextColumn {
  const starts = new Int32Array(values.length);
  const lengths = new Int32Array(values.length);
  const bytes = Buffer.alloc(values.reduce((size, value) => size + Buffer.byteLength(value ?? ''), 0));
  let offset = 0;
  values.forEach((value, row) => {
    const length = bytes.write(value ?? '', offset);
    starts[row] = offset;
    lengths[row] = value === null ? -1 : length;
    offset += length;
  });
  return { bytes, starts, lengths };
}
