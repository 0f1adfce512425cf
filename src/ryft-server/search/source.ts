import type { ByteText } from '../byte-text.js';
import type { RecordSyntax } from '../records/record-syntax.js';

/** Bytes to search: a file, a piece of a catalog, or what an earlier step of the query found. */
export interface Source {
  readonly size: number;
  /** The name that FILTER tests, for a piece of a catalog. */
  readonly partName?: string;
  /** Present where the bytes are known to be one record. */
  readonly syntax?: RecordSyntax;
  /** Gives fewer bytes only at the end. */
  read(position: number, length: number): ByteText;
}

export interface Hit {
  readonly offset: number;
  readonly data: ByteText;
  readonly distance: number;
  /** Present for a record. */
  readonly syntax?: RecordSyntax;
}

/** Gives hits roughly in the order of their offsets. */
export type Search = (source: Source) => Iterable<Hit>;

export const NO_DISTANCE = -1;
export const BLOCK_BYTES = 256 * 1024;
export const LONGEST_HIT = 64 * 1024 * 1024;
