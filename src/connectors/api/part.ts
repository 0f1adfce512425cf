import type { FormatName, FormatOptions } from '../../formats/format-options.js';
import type { BadRow } from '../../formats/opened-file.js';
import type { TextRow } from '../../types/row-batch.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Column } from './column.js';

interface PartBase {
  /** What errors and EXPLAIN call the part: a file's path, say. */
  readonly name: string;
  /**
   * The columns that have one value throughout the part, by name, in PostgreSQL's text form. Sluice fills them in,
   * and never opens a part whose constants fail the statement's filter. All parts of a scan name the same columns.
   */
  readonly constants?: Readonly<Record<string, string | null>>;
  /** Differs once the part's content has changed. Only a scan `toRemove` needs it. */
  readonly version?: string;
}

/** Bytes in a format that Sluice decodes. They may be compressed. */
export interface BytesPart extends PartBase {
  readonly kind: 'bytes';
  readonly format: FormatOptions;
  /** Tells the format of a file within an archive from its name, `a.zip/b.csv`. Without it, `format` does. */
  formatOf?(name: string): FormatName;
  /** All of the table's columns that the bytes hold, in order. They tell a header from a row, and stand in for one. */
  readonly layout?: readonly Column[];
  /** If given, receiving any other number of bytes is an error. */
  readonly size?: number;
  /** A file on the server's disk that holds the same bytes, and may be read in place. */
  readonly localPath?: string;
  /**
   * Lets Sluice keep the bytes for later statements. Two parts may have the same key only if they have the same bytes, and
   * the same login fetches them. Gives nothing where that is not certain.
   */
  cacheKey?(): Promise<string | undefined>;
  /** Must throw, not end, if the bytes are cut short. It is called again after a transient error. */
  open(): AsyncIterable<Uint8Array>;
}

/** Rows that the connector decodes itself. */
export interface RowsPart extends PartBase {
  readonly kind: 'rows';
  /** How to read the texts, where they are not in PostgreSQL's form. */
  readonly format?: Pick<FormatOptions, 'date_format' | 'on_error'>;
  /** A date may also be in ISO 8601, whatever `date_format` says. */
  readonly readsIsoDates?: boolean;
  /**
   * The columns that the rows have, if there are more than the request's. Under `on_error = 'skip'` they should be all,
   * so that a row is bad or not whichever are read.
   */
  readonly layout?: readonly Column[];
  /**
   * Each row has a text for each of the request's columns, in their order. A row that the source cannot deliver
   * must throw. It is called again, from the start, after a transient error.
   */
  read(): AsyncIterable<RowsChunk>;
}

export interface RowsChunk {
  readonly rows: readonly TextRow[];
  /** How many bytes came from the source for these rows. */
  readonly bytes: number;
  /** For each row, where an error can say that it lies: `file "a.xml", offset 512`. */
  readonly origins?: readonly string[];
  /** What the connector could not decode and has left out, under `on_error = 'skip'`. It goes to `sluice.rejects`. */
  readonly rejected?: readonly BadRow[];
}

/** Rows in the text format of PostgreSQL's COPY, in UTF-8, with a field for each of the request's columns. */
export interface CopyPart extends PartBase {
  readonly kind: 'copy';
  readonly format?: never;
  readonly layout?: never;
  /** For each field, the type that all of its values have at the source, if that is known. It spares checks. */
  readonly types: readonly (SqlType | undefined)[];
  /** Must throw, not end, if the bytes are cut short. It is called again after a transient error. */
  open(): AsyncIterable<Uint8Array>;
}

/** A share of a table's rows that can be fetched by itself. Nothing is fetched until it is opened. */
export type Part = BytesPart | RowsPart | CopyPart;
