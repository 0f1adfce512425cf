import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { TextRow } from '../../types/row-batch.js';

/** Reads the data of a COPY FROM, which may be cut into chunks anywhere. */
export interface CopyDecoder {
  /** The line that is being read, from 1. In binary format each row counts as a line. */
  readonly lineNumber: number;
  /** Gives the rows that this chunk completes. */
  push(chunk: Buffer): TextRow[];
  /** Gives the rows that the end of the data completes. */
  end(): TextRow[];
}

export function badCopyData(message: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.badCopyFileFormat, message, { hint });
}
