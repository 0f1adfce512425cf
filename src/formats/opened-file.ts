import type { SluiceError } from '../errors/sluice-error.js';
import type { Limits } from '../types/limits.js';
import type { SqlType } from '../types/sql-type.js';
import type { FormatOptions } from './format-options.js';
import type { NumberStyle } from './values/number-style.js';

/** What a format needs from the engine while it opens a file. */
export interface FormatContext {
  readonly signal: AbortSignal;
  readonly limits: Limits;
  /** A path for a scratch file that lives as long as the statement. */
  newPath(): Promise<string>;
  /** Counts a scratch file as this large from now on. Fails if there is no room for that. */
  claim(path: string, size: number): void;
  /** Gives back the room of a scratch file that is gone. */
  release(path: string): void;
  query(sql: string): Promise<unknown[][]>;
  /** Hears of each row that is left out under `on_error = 'skip'`. */
  readonly reject?: (row: BadRow) => void;
}

/** A row as its file has it. */
export interface RawRow {
  /** The line on which it starts. */
  readonly line?: number;
  /** Where it lies in a file that has no lines. */
  readonly place?: string;
  readonly text?: string;
}

export interface BadRow extends RawRow {
  readonly column?: string;
  readonly message: string;
}

/** A column of a table, as far as files care. */
export interface FileColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly field?: string;
}

export interface Field {
  readonly name: string;
  /** The type that the file itself gives the field. Without one, it is told from the values. */
  readonly type?: SqlType;
  /** The DuckDB type in which the field can be had without a detour through text. */
  readonly nativeType?: string;
  /** Present if the field's numbers are spelled in texts, as they are not in JSON. */
  readonly numbers?: NumberStyle;
  /** Read as a timestamp, its number counts microseconds since 1970. */
  readonly countsMicroseconds?: boolean;
}

/** One field, in the form in which it is wanted. */
export interface FieldPick {
  readonly index: number;
  readonly form: 'text' | 'json' | 'native';
}

/** A file that DuckDB can read, with what its format has found out about it. */
export interface OpenedFile {
  readonly path: string;
  readonly fields: readonly Field[];
  /** Columns find their fields by a header, by keys that any row may lack, or by position. */
  readonly binding: 'header' | 'keys' | 'position';
  /** The start of the file, if it is text. */
  readonly head?: string;
  /**
   * A query with the columns `file_index` and, for the picks, `v0`, `v1` and so on. Files for which it differs only
   * in `pathsSql`, a list, can be read together.
   */
  select(pathsSql: string, picks: readonly FieldPick[]): string;
  /** Where a person finds the row with this number, counted from 1: `line 12`. */
  locate(row: number): Promise<string>;
  /** The rows with these ascending numbers, in one pass. Without it, `locate` is asked for each. */
  recall?(rows: readonly number[]): Promise<RawRow[]>;
  /** Explains why DuckDB could not split the file into rows, if it can. */
  findFault?(): Promise<SluiceError | undefined>;
  /** The options with which more rows are written after the file's own. Undefined if there can be none. */
  readonly continuation?: Partial<FormatOptions>;
  /** Where more rows go, if not at the end: after `at` characters of the file's text in UTF-8. */
  readonly insertion?: { readonly path: string; readonly at: number };
}

/** Gives undefined for a file that holds nothing. `layout` has all of the table's columns that the file may hold. */
export type FileOpener<Options> = (
  path: string,
  options: Options,
  context: FormatContext,
  layout?: readonly FileColumn[],
) => Promise<OpenedFile | undefined>;

export function selectList(values: readonly string[]): string {
  return ['file_index', ...values.map((sql, index) => `${sql} AS v${index}`)].join(', ');
}
