import { SluiceError } from '../../../errors/sluice-error.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';

export interface RecordEncoder {
  /** What a new file begins with. */
  readonly header: string;
  /** One record with its line end. The row has a value for each of the table's data columns. */
  encode(row: TextRow): string;
}

/** Applies `write` to one column of a row, and names the column if that fails. */
export function cellWriter(
  { name }: Column,
  index: number,
  write: (text: string) => string,
): (row: TextRow) => string | undefined {
  return (row) => {
    const text = row[index] ?? null;
    try {
      return text === null ? undefined : write(text);
    } catch (error) {
      throw SluiceError.from(error).within(`column "${name}"`);
    }
  };
}
