export type FormatName = 'csv' | 'json' | 'parquet' | 'text';

/** How bytes hold rows. The names are those of the SQL options. */
export interface FormatOptions {
  readonly format: FormatName;
  readonly header?: boolean;
  readonly delimiter?: string;
  readonly encoding?: string;
  /** A Java pattern for dates and timestamps. */
  readonly date_format?: string;
}
