import type { ParquetField } from '../../formats/parquet/parquet-schema.js';
import type { TextRow } from '../../types/row-batch.js';
import type { Column } from './column.js';
import type { BytesPart } from './part.js';
import type { EncodedFile, RowSet } from './table-connector.js';

/** Lets a connector that keeps its table in Parquet files read, compare and write them, while the rows stay in the engine. */
export interface Frames {
  /** One for each part, which must have `format.parquet`. Those of `fields` that it does not name are its constants. */
  ofParts(parts: readonly BytesPart[], fields: readonly ParquetField[]): Promise<Frame[]>;
  /** The rows of one or more frames that have the same fields. */
  concat(frames: readonly Frame[]): Frame;
  /** Each field takes the values of its column, or NULL. A value that it cannot hold exactly is an error. */
  ofRows(rows: RowSet, fields: readonly FieldSource[]): Promise<Frame>;
  /** Records as JSON would give them, with the stored names of nested fields. Other keys are ignored. */
  ofRecords(records: Iterable<object>, fields: readonly ParquetField[]): Promise<Frame>;
}

export interface FieldSource {
  readonly field: ParquetField;
  readonly column?: Column;
}

/**
 * Rows with the fields of a Parquet schema. It never changes, and lasts for the statement. Methods take fields by their
 * names, and in a `key` one NULL equals another. Texts are as a file would spell them, with `timestamptz` in UTC.
 */
export interface Frame {
  /** The rows whose key `other` has. */
  matching(other: Frame, key: readonly string[]): Frame;
  /** The rows whose key `other` does not have. */
  without(other: Frame, key: readonly string[]): Frame;
  /** A row takes all the values of the one of `other` with its key, if there is one. */
  updatedBy(other: Frame, key: readonly string[]): Frame;
  distinct(fields: readonly string[], most?: number): Promise<TextRow[]>;
  summarize(fields: readonly string[]): Promise<Summary>;
  /** Each row as JSON would give it, without the fields that are NULL. */
  records(): AsyncIterable<readonly unknown[]>;
  /** Writes these fields, with a file or more for each value of `partitionBy`. No rows give no file. */
  write(fields: readonly string[], partitionBy?: readonly string[]): Promise<WrittenFile[]>;
}

export interface Summary {
  readonly rowCount: number;
  /** Of the scalar fields, by name. NaN is the greatest number. */
  readonly fields: ReadonlyMap<string, FieldSummary>;
}

export interface FieldSummary {
  readonly least: string | null;
  readonly greatest: string | null;
  readonly nullCount: number;
}

export interface WrittenFile extends Summary {
  readonly content: EncodedFile;
  /** A value for each field of `partitionBy`. */
  readonly partition: TextRow;
}
