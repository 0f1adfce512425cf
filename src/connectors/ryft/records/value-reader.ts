import { LosslessNumber, stringify } from 'lossless-json';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { formatArrayText, type ArrayItems } from '../../../types/array-text.js';
import { isJson } from '../../../types/is-json.js';
import { typeName, type SqlType } from '../../../types/sql-type.js';
import {
  ATTRIBUTE,
  isFields,
  ITEM_COUNT,
  TEXT,
  type Fields,
  type FieldValue,
  type RecordFormat,
} from './field-value.js';
import { itemNotation, PLAIN_NOTATION, textReader, type Notation } from './notation.js';

type ValueReader = (value: FieldValue | undefined) => string | null;

/** Turns a field into the text of a column of `type`. */
export function valueReader(type: SqlType, format: RecordFormat, notation: Notation): ValueReader {
  if (type.kind === 'json' || type.kind === 'jsonb') return (value) => jsonText(value ?? null, format);
  if (type.kind !== 'array') return scalarReader(type, format, notation);
  if (format === 'csv') return scalarReader(type, format, notation);
  const items = itemsReader(type.element, format, itemNotation(notation));
  return (value) => (value === undefined || value === null ? null : formatArrayText(items(value)));
}

function scalarReader(type: SqlType, format: RecordFormat, notation: Notation): ValueReader {
  const readText = textReader(type, notation);
  const readNumber = textReader(type, { ...PLAIN_NOTATION, date_format: notation.date_format });
  return (value) => {
    if (value === undefined || value === null) return null;
    if (typeof value === 'string') return readText(value);
    if (typeof value === 'boolean') return readText(String(value));
    if (value instanceof LosslessNumber) return readNumber(value.value);
    if (format === 'xml' && isFields(value) && hasOnlyText(value)) return ownText(value, readText);
    const [what, remedy] = Array.isArray(value)
      ? ['is repeated', 'an array or jsonb']
      : ['is nested', 'jsonb'];
    throw new SluiceError(SqlState.datatypeMismatch, `the field ${what}, so it is no ${typeName(type)}`, {
      hint: `Declare the column as ${remedy}.`,
    });
  };
}

/** XML cannot tell a list of one from a single value, so a single value counts as a list. */
function itemsReader(
  type: SqlType,
  format: RecordFormat,
  notation: Notation,
): (value: FieldValue) => ArrayItems {
  const read =
    type.kind === 'array' ? itemsReader(type.element, format, notation) : valueReader(type, format, notation);
  const isEmpty = (value: FieldValue): boolean =>
    format === 'xml' &&
    isFields(value) &&
    value[ATTRIBUTE + ITEM_COUNT] === '0' &&
    Object.keys(value).length === 1;
  return (value) => (Array.isArray(value) ? value : isEmpty(value) ? [] : [value]).map((item) => read(item));
}

function hasOnlyText(element: Fields): boolean {
  return Object.keys(element).every((name) => name === TEXT || name.startsWith(ATTRIBUTE));
}

function ownText(element: Fields, readText: (stored: string) => string | null): string | null {
  const isNil = element[`${ATTRIBUTE}xsi:nil`] === 'true';
  const text = element[TEXT];
  return isNil ? null : readText(typeof text === 'string' ? text : '');
}

/** In XML and CSV, a text that is JSON stands for that JSON. */
function jsonText(value: FieldValue, format: RecordFormat): string | null {
  if (value === null) return null;
  return format !== 'json' && typeof value === 'string' && isJson(value) ? value : (stringify(value) ?? null);
}
