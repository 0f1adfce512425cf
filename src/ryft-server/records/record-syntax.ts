import type { ByteText } from '../byte-text.js';

/** One value of a field, as stored. */
export interface FieldValue {
  /** Without the tags or quotes around it. */
  readonly text: ByteText;
  readonly kind: 'plain' | 'json-string' | 'json-null';
}

export interface Span {
  readonly start: number;
  /** Absent where the text stops before the record does. */
  readonly end?: number;
}

/** How one kind of file is cut into records and fields. It must put up with malformed text. */
export interface RecordSyntax {
  readonly kind: 'json' | 'xml' | 'csv';
  /** The first record at or after `from`, or nothing if only filler is left. */
  nextRecord(text: ByteText, from: number): Span | undefined;
  /** Every value at a path that is not empty. `[]` stands for each element of an array. */
  valuesAt(record: ByteText, path: readonly ByteText[]): FieldValue[];
  /** Resolves entities or escapes. */
  decode(text: ByteText): ByteText;
}

export type NameTest = (stored: ByteText, wanted: ByteText) => boolean;
