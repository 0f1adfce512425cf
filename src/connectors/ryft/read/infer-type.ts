import { LosslessNumber } from 'lossless-json';
import { parseDatePattern } from '../../../formats/date-pattern.js';
import { dateParser } from '../../../formats/parse-date.js';
import type { SqlType } from '../../../types/sql-type.js';
import { isFields, type FieldValue, type RecordFormat } from '../records/field-value.js';
import { itemNotation, PLAIN_NOTATION, respelling, type Notation } from '../records/notation.js';

const TEXT: SqlType = { kind: 'text' };
const DOUBLE: SqlType = { kind: 'float8' };
const DIGITS_IN_A_DOUBLE = 17;
const ISO_DAY = dateParser(parseDatePattern('yyyy-MM-dd'));

/** The narrowest type that reads all of `values` and loses nothing of them. */
export function inferType(
  values: readonly (FieldValue | undefined)[],
  format: RecordFormat,
  notation: Notation,
): SqlType {
  const present = values.filter((value) => value !== undefined && value !== null);
  if (present.flat().some(isFields)) return { kind: 'jsonb' };
  if (present.some(Array.isArray)) {
    const items = present.flat();
    if (items.some(Array.isArray) || (format === 'json' && !present.every(Array.isArray)))
      return { kind: 'jsonb' };
    return { kind: 'array', element: inferType(items, format, itemNotation(notation)) };
  }

  const texts = present.filter((value) => typeof value === 'string').map((text) => text.trim());
  const filled = texts.filter((text) => text !== '');
  if (texts.length < present.length) {
    if (present.every((value) => typeof value === 'boolean')) return { kind: 'bool' };
    const numbers = present.filter((value) => value instanceof LosslessNumber).map(({ value }) => value);
    return (numbers.length === present.length ? numberType(numbers, PLAIN_NOTATION) : undefined) ?? TEXT;
  }
  if (filled.length === 0) return TEXT;
  // JSON has numbers and booleans of its own, so a string there is meant as one.
  const plainType = format === 'json' ? undefined : (booleanType(filled) ?? numberType(filled, notation));
  return instantType(filled, notation) ?? plainType ?? TEXT;
}

function booleanType(texts: readonly string[]): SqlType | undefined {
  return texts.every((text) => /^(?:true|false)$/i.test(text)) ? { kind: 'bool' } : undefined;
}

function numberType(texts: readonly string[], notation: Notation): SqlType | undefined {
  const numbers = texts.map(respelling(DOUBLE, notation)).map((number) => number ?? '');
  // A leading zero or plus marks a code, such as a postal code or a telephone number.
  if (!numbers.every((number) => /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(number)))
    return undefined;
  if (numbers.every((number) => /^-?\d+$/.test(number))) {
    return numbers.every((number) => BigInt.asIntN(64, BigInt(number)) === BigInt(number))
      ? { kind: 'int8' }
      : undefined;
  }
  const fitsDouble = (number: string): boolean =>
    /^-?\d+$/.test(number)
      ? Number.isSafeInteger(Number(number))
      : number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length <= DIGITS_IN_A_DOUBLE;
  if (numbers.every(fitsDouble)) return DOUBLE;
  return numbers.every((number) => /^-?\d{1,20}(?:\.\d{1,18})?$/.test(number))
    ? { kind: 'numeric' }
    : undefined;
}

function instantType(texts: readonly string[], notation: Notation): SqlType | undefined {
  if (notation.date_format !== undefined) {
    const tokens = parseDatePattern(notation.date_format);
    const parse = dateParser(tokens);
    if (texts.some((text) => parse(text) === undefined)) return undefined;
    const has = (...kinds: string[]): boolean => tokens.some(({ kind }) => kinds.includes(kind));
    return { kind: has('offset') ? 'timestamptz' : has('hour', 'clock-hour') ? 'timestamp' : 'date' };
  }
  const respell = respelling({ kind: 'timestamp' }, notation);
  if (texts.some((text) => respell(text) === undefined || ISO_DAY(text.slice(0, 10)) === undefined))
    return undefined;
  if (texts.every((text) => !text.includes(':'))) return { kind: 'date' };
  return { kind: texts.some((text) => /:.*[Z+-]/.test(text)) ? 'timestamptz' : 'timestamp' };
}
