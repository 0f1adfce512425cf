import type { ParquetReading } from './parquet/parquet-schema.js';

export type FormatName = 'csv' | 'json' | 'parquet' | 'text' | 'xlsx' | 'xml' | 'arrow';

/** How bytes hold rows. The names are those of the SQL options. What is left out is told from the bytes. */
export interface FormatOptions {
  readonly format: FormatName;
  readonly header?: boolean;
  readonly delimiter?: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly comment?: string;
  readonly null_value?: string;
  readonly skip_lines?: number;
  readonly skip_blank_rows?: boolean;
  readonly total_row?: 'skip' | 'keep';
  readonly missing_columns?: 'null' | 'error';
  readonly on_error?: 'fail' | 'skip';
  readonly encoding?: string;
  readonly decimal_separator?: '.' | ',';
  /** A Java pattern for dates and timestamps. */
  readonly date_format?: string;
  /** A Java pattern for timestamps, where they differ from dates. */
  readonly timestamp_format?: string;
  readonly sheet?: string;
  readonly range?: string;
  readonly workbook_password?: string;
  readonly error_cells?: 'null' | 'text';
  readonly record_tag?: string;
  /** The fields that count microseconds since 1970. Only a connector sets this. */
  readonly microsecond_fields?: readonly string[];
  /** The schema by which a Parquet file is read, in place of its own. Only a connector sets this. */
  readonly parquet?: ParquetReading;
  /** For writing only. */
  readonly ipc_format?: 'file' | 'stream';
  /** For writing only. */
  readonly compression?: 'none' | 'gzip';
}
