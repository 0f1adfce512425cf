import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseArrayText } from '../../../types/array-text.js';
import type { SqlType } from '../../../types/sql-type.js';
import { JsonNumber, parseExactJson, type Json } from '../../keyed/parse-exact-json.js';
import { scalarName, type CqlType } from '../schema/cql-type.js';
import { encodeScalar } from './encode-scalar.js';
import { collectionBytes, sequenceBytes, unsignedVint } from './serial-forms.js';

/** In a vector, values of these types go without their lengths. */
const FIXED_SIZE = /^(bigint|boolean|double|float|int|timestamp|(time)?uuid)$/;

/** The text of a column of type `from`, as a value of `type`. */
export function encodeColumn(text: string, from: SqlType, type: CqlType): Buffer {
  return encodeValue(
    from.kind === 'array' && type.kind !== 'scalar' ? (parseArrayText(text) as Json) : text,
    type,
  );
}

/** Where the type is not a scalar, a string is taken for the text of JSON. */
export function encodeValue(given: Json, type: CqlType): Buffer {
  if (given === null)
    throw new SluiceError(SqlState.nullValueNotAllowed, "Cassandra's collections cannot hold NULL");
  if (type.kind === 'scalar') {
    if (Array.isArray(given) || given instanceof Map) throw mismatch(type.name, 'a single value');
    return encodeScalar(given instanceof JsonNumber ? given.text : String(given), type.name);
  }
  const value = typeof given === 'string' ? parsed(given) : given;
  switch (type.kind) {
    case 'list':
    case 'set':
      return collectionBytes(
        elementsOf(value, type.kind).map((element) => encodeValue(element, type.element)),
      );
    case 'vector': {
      const elements = elementsOf(value, type.kind, type.length).map((element) =>
        encodeValue(element, type.element),
      );
      const isFixed = hasFixedSize(type.element);
      return Buffer.concat(
        elements.flatMap((bytes) => (isFixed ? [bytes] : [unsignedVint(BigInt(bytes.length)), bytes])),
      );
    }
    case 'tuple': {
      const elements = elementsOf(value, type.kind, type.elements.length);
      return sequenceBytes(type.elements.map((each, index) => nullable(elements[index], each)));
    }
    case 'map': {
      if (!(value instanceof Map)) throw mismatch('map', 'an object');
      const pairs = [...value].flatMap(([key, member]) => [
        encodeValue(key, type.key),
        encodeValue(member, type.value),
      ]);
      return collectionBytes(pairs, value.size);
    }
    case 'user': {
      const names = type.fields.map(({ name }) => name);
      if (!(value instanceof Map) || [...value.keys()].some((name) => !names.includes(name)))
        throw mismatch('user-defined type', `an object with no members but ${names.join(', ')}`);
      return sequenceBytes(type.fields.map((field) => nullable(value.get(field.name), field.type)));
    }
  }
}

function nullable(value: Json | undefined, type: CqlType): Buffer | null {
  return value === undefined || value === null ? null : encodeValue(value, type);
}

function elementsOf(value: Json | undefined, kind: string, length?: number): Json[] {
  if (Array.isArray(value) && value.length === (length ?? value.length)) return value;
  throw mismatch(kind, length === undefined ? 'an array' : `an array of ${length}`);
}

function hasFixedSize(type: CqlType): boolean {
  return type.kind === 'vector' ? hasFixedSize(type.element) : FIXED_SIZE.test(scalarName(type));
}

function parsed(text: string): Json | undefined {
  try {
    return parseExactJson(text);
  } catch {
    return undefined;
  }
}

function mismatch(kind: string, wanted: string): SluiceError {
  return new SluiceError(SqlState.datatypeMismatch, `Cassandra's ${kind} takes ${wanted}`);
}
