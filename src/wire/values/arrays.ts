import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { formatArrayText, parseArrayText, type ArrayItems } from '../../types/array-text.js';
import type { TextRow } from '../../types/row-batch.js';
import { columnOf } from '../../types/text-column.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import type { ByteWriter } from '../bytes/byte-writer.js';
import { decodeValue, encodeValue, invalidBinary, type Codec } from './codec.js';
import { TextCursor } from './text-cursor.js';

interface ElementType {
  readonly oid: number;
  readonly codec: Codec;
}

interface Dimension {
  readonly length: number;
  readonly lowerBound: number;
}

/** An array as its binary form has it: the elements are in one list, whatever the shape. */
interface FlatArray {
  readonly dimensions: readonly Dimension[];
  readonly elements: TextRow;
}

const MAX_DIMENSIONS = 6;

/** The bounds, as in `[0:1]={a,b}`, are written only if some dimension does not begin at 1. */
const BOUNDS_AND_ITEMS = /^(?:((?:\[-?\d+:-?\d+\])+)=)?(.*)$/s;

export function arrayCodec(type: ElementType): Codec {
  return {
    encode(text, out) {
      const [bounds = '', literal = ''] = text.groups(BOUNDS_AND_ITEMS);
      const lowerBounds = bounds.match(/-?\d+(?=:)/g) ?? [];
      const items = parseArrayText(literal);
      const elements = flatten(items);
      const lengths = elements.length > 0 ? lengthsOf(items) : [];
      const dimensions = lengths.map((length, index) => ({
        length,
        lowerBound: Number(lowerBounds[index] ?? 1),
      }));
      writeArray(type, { dimensions, elements }, out);
    },
    decode(input) {
      const { dimensions, elements } = readArray(type, input);
      if (elements.length === 0) return '{}';
      const literal = formatArrayText(nest(elements, dimensions));
      if (dimensions.every(({ lowerBound }) => lowerBound === 1)) return literal;
      const bounds = dimensions.map(({ length, lowerBound }) => `[${lowerBound}:${lowerBound + length - 1}]`);
      return `${bounds.join('')}=${literal}`;
    },
  };
}

/** `int2vector` and `oidvector`: arrays that begin at 0, whose text is the elements with spaces between. */
export function vectorCodec(type: ElementType): Codec {
  return {
    encode(text, out) {
      const elements = text.toString().match(/\S+/g) ?? [];
      writeArray(type, { dimensions: [{ length: elements.length, lowerBound: 0 }], elements }, out);
    },
    decode(input) {
      const { dimensions, elements } = readArray(type, input);
      if (dimensions.length > 1 || elements.includes(null)) throw invalidBinary('invalid vector data');
      return elements.join(' ');
    },
  };
}

function writeArray({ oid, codec }: ElementType, { dimensions, elements }: FlatArray, out: ByteWriter): void {
  out.int32(dimensions.length);
  out.int32(elements.includes(null) ? 1 : 0);
  out.int32(oid);
  for (const { length, lowerBound } of dimensions) {
    out.int32(length);
    out.int32(lowerBound);
  }
  const text = new TextCursor(columnOf(elements));
  for (let index = 0; index < elements.length; index++) encodeValue(codec, text, index, out);
}

function readArray({ oid, codec }: ElementType, input: ByteReader): FlatArray {
  const [dimensionCount, flags, sentOid] = [input.int32(), input.uint32(), input.uint32()];
  if (dimensionCount < 0 || dimensionCount > MAX_DIMENSIONS) {
    throw invalidBinary(`invalid number of dimensions: ${dimensionCount}`);
  }
  if (flags > 1) throw invalidBinary('invalid array flags');
  if (sentOid !== oid) {
    const message = `binary data has array element type ${sentOid} instead of expected ${oid}`;
    throw new SluiceError(SqlState.datatypeMismatch, message);
  }
  const dimensions = Array.from({ length: dimensionCount }, () => ({
    length: input.uint32(),
    lowerBound: input.int32(),
  }));
  const count = dimensions.reduce((product, { length }) => product * length, Math.sign(dimensionCount));
  if (4 * count > input.remaining) throw invalidBinary('insufficient data left in message');
  const elements = Array.from({ length: count }, () => {
    const bytes = input.value();
    return bytes && decodeValue(codec, bytes);
  });
  return { dimensions, elements };
}

function flatten(items: ArrayItems): TextRow {
  return items.flatMap((item) => (item === null || typeof item === 'string' ? item : flatten(item)));
}

function lengthsOf(item: ArrayItems[number] = null): number[] {
  return item === null || typeof item === 'string' ? [] : [item.length, ...lengthsOf(item[0])];
}

function nest(elements: TextRow, [outer, ...inner]: readonly Dimension[]): ArrayItems {
  if (!outer || inner.length === 0) return elements;
  const size = elements.length / outer.length;
  return Array.from({ length: outer.length }, (_, index) =>
    nest(elements.slice(index * size, (index + 1) * size), inner),
  );
}
