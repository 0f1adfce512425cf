import type { Part } from '../../connectors/api/part.js';
import type { SluiceError } from '../../errors/sluice-error.js';
import type { FormatContext } from '../../formats/opened-file.js';

/** A file from which DuckDB can read the columns of a scan. */
export interface ScannedFile {
  readonly part: Part;
  readonly path: string;
  /** For each column, its value over `fieldsSql`. There is none for a constant of the part. */
  readonly readers: readonly ({ readonly sql: string } | undefined)[];
  /** A query over these files, which are all read in this one's way, and numbered in `file_index`. */
  fieldsSql(paths: readonly string[]): string;
  /** Reads all of the file, and describes its first bad row or value. */
  diagnose(context: FormatContext): Promise<SluiceError | undefined>;
}
