import { LosslessNumber } from 'lossless-json';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';

export type RecordFormat = 'xml' | 'json' | 'csv';

/** A number keeps its stored digits. */
export type FieldValue = null | string | boolean | LosslessNumber | FieldValue[] | Fields;

/** As in Ryft's own view of XML, an attribute is `-name`, and the text beside attributes or children is `#text`. */
export interface Fields {
  [name: string]: FieldValue | undefined;
}

export const ATTRIBUTE = '-';
export const TEXT = '#text';
/** An XML element with this attribute at 0 stands for an empty array, which absent elements could not. */
export const ITEM_COUNT = 'items';

/** It has no prototype, as a field may be called `constructor`. */
export function newFields(): Fields {
  return Object.create(null) as Fields;
}

export function isFields(value: FieldValue | undefined): value is Fields {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof LosslessNumber)
  );
}

export function malformed(format: RecordFormat, cause: string): SluiceError {
  return new SluiceError(SqlState.badCopyFileFormat, `malformed ${format.toUpperCase()} record: ${cause}`);
}
