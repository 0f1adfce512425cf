import { sliceRaw, type RawColumn } from './raw/raw-column.js';
import { textOfRaw } from './raw/raw-text.js';
import { columnOf, sliceText, textAt, type TextColumn } from './text-column.js';

/** One row, each value in PostgreSQL's text form. */
export type TextRow = readonly (string | null)[];

export type BatchColumn = TextColumn | RawColumn;

/** Result rows, kept as bytes so that no value has to become a JavaScript string. */
export interface RowBatch {
  readonly rowCount: number;
  readonly columns: readonly BatchColumn[];
}

export function isRaw(column: BatchColumn): column is RawColumn {
  return 'kind' in column;
}

export function asText(column: BatchColumn): TextColumn {
  return isRaw(column) ? textOfRaw(column) : column;
}

export function rowsOf(batch: RowBatch): TextRow[] {
  const columns = batch.columns.map(asText);
  return Array.from({ length: batch.rowCount }, (_, row) => columns.map((column) => textAt(column, row)));
}

export function batchOf(rows: readonly TextRow[]): RowBatch {
  const columns = (rows[0] ?? []).map((_, index) => columnOf(rows.map((row) => row[index] ?? null)));
  return { rowCount: rows.length, columns };
}

export function sliceBatch(batch: RowBatch, start: number, end: number = batch.rowCount): RowBatch {
  const columns = batch.columns.map((column) =>
    isRaw(column) ? sliceRaw(column, start, end) : sliceText(column, start, end),
  );
  return { rowCount: end - start, columns };
}
