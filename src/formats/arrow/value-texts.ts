import {
  Binary,
  BinaryView,
  DataType,
  DateUnit,
  IntervalUnit,
  LargeBinary,
  Precision,
  Type,
  Vector,
  type Data,
  type Field,
} from 'apache-arrow';
import { unsupported } from '../../errors/sluice-error.js';
import { shortestReal } from '../../types/float-text.js';
import { durationText } from '../../types/instants.js';
import { scaledDecimal } from '../../types/plain-decimal.js';
import type { SqlType } from '../../types/sql-type.js';
import { columnType, extensionOf } from './column-type.js';
import { dayCountText, MS_PER_DAY, timeCountText, toMicros } from './time-texts.js';

/** Gives the text of the value at an index. The library's own getters round times and do not scale decimals. */
type TextAt = (index: number) => string | null;

/** Texts are read as bytes, because the library's decoder drops a byte-order mark from each. */
const BINARY_TWINS = new Map<Type, DataType>([
  [Type.Utf8, new Binary()],
  [Type.LargeUtf8, new LargeBinary()],
  [Type.Utf8View, new BinaryView()],
]);

export function textsOf(field: Field<DataType>, data: Data): TextAt {
  if (DataType.isNull(data.type)) return () => null;
  const read = validTexts(field, data);
  return (index) => (data.getValid(index) ? read(index) : null);
}

function validTexts(field: Field<DataType>, data: Data): TextAt {
  const { type } = data;
  const values = data.values as ArrayLike<number | bigint>;
  const raw = (index: number): bigint => BigInt(values[index] ?? 0);
  if (DataType.isUnion(type)) throw unsupported(`the union type of its field "${field.name}"`);
  if (DataType.isDictionary(type)) {
    const entry = field.clone({ type: type.dictionary as DataType });
    const entries = (data.dictionary?.data ?? []).flatMap((chunk) => allTexts(entry, chunk as Data));
    return (index) => entries[Number(raw(index))] ?? null;
  }
  if (DataType.isStruct(type) || data.children.length > 0) return nestedTexts(data);
  if (DataType.isTimestamp(type))
    return (index) => timeCountText(raw(index), type.unit, Boolean(type.timezone));
  if (DataType.isTime(type) || DataType.isDuration(type))
    return (index) => durationText(toMicros(raw(index), type.unit));
  if (DataType.isDate(type)) {
    const perDay = type.unit === DateUnit.DAY ? 1 : MS_PER_DAY;
    return (index) => dayCountText(Math.floor(Number(raw(index)) / perDay));
  }
  if (DataType.isDecimal(type)) {
    const words = type.bitWidth / 32;
    const factor = 10n ** BigInt(Math.max(0, -type.scale));
    return (index) => scaledDecimal(signed(values, index * words, words) * factor, Math.max(0, type.scale));
  }
  if (DataType.isInterval(type)) return (index) => intervalText(values, index, type.unit);

  const binary = BINARY_TWINS.get(type.typeId);
  const vector = new Vector([binary ? data.clone(binary) : data]);
  const prefix = extensionOf(field) === 'arrow.uuid' ? '' : '\\x';
  const isSingle = DataType.isFloat(type) && type.precision !== Precision.DOUBLE;
  return (index) => {
    const value = vector.get(index) as Uint8Array | number | bigint | boolean;
    if (value instanceof Uint8Array) {
      const bytes = Buffer.from(value.buffer, value.byteOffset, value.length);
      return binary ? bytes.toString() : prefix + bytes.toString('hex');
    }
    if (Object.is(value, -0)) return '-0';
    return String(isSingle ? shortestReal(Number(value)) : value);
  };
}

/** Each batch of a file refers to the same dictionaries. */
const dictionaryTexts = new WeakMap<Data, (string | null)[]>();

function allTexts(field: Field<DataType>, data: Data): (string | null)[] {
  let texts = dictionaryTexts.get(data);
  if (texts) return texts;
  const textAt = textsOf(field, data);
  texts = Array.from({ length: data.length }, (_, index) => textAt(index));
  dictionaryTexts.set(data, texts);
  return texts;
}

/** Lists, structs and maps, as JSON. */
function nestedTexts(data: Data): TextAt {
  const { type } = data;
  const isMap = DataType.isMap(type);
  const holder = (isMap && data.children[0]) || data;
  const members = (holder.type.children as Field<DataType>[]).map((field, at) => {
    const textAt = textsOf(field, holder.children[at] as Data);
    const { kind } = columnType(field);
    return { name: field.name, textAt, jsonAt: (index: number) => asJson(textAt(index), kind) };
  });
  if (DataType.isStruct(type)) {
    return (index) =>
      `{${members.map(({ name, jsonAt }) => `${JSON.stringify(name)}:${jsonAt(index)}`).join()}}`;
  }
  const [first, second] = members;
  const offsets = data.valueOffsets as ArrayLike<number | bigint> | undefined;
  const startOf = (index: number): number =>
    DataType.isFixedSizeList(type) ? index * type.listSize : Number(offsets?.[index]);
  return (index) => {
    const items: (string | undefined)[] = [];
    for (let at = startOf(index); at < startOf(index + 1); at++) {
      items.push(isMap ? `${JSON.stringify(first?.textAt(at))}:${second?.jsonAt(at)}` : first?.jsonAt(at));
    }
    return isMap ? `{${items.join()}}` : `[${items.join()}]`;
  };
}

function asJson(text: string | null, kind: SqlType['kind']): string {
  if (text === null) return 'null';
  const isBare =
    /^(bool|array|jsonb)$/.test(kind) || (/^(int\d|float|numeric)/.test(kind) && /\d$/.test(text));
  return isBare ? text : JSON.stringify(text);
}

/** The number in `count` words of 32 bits, the lowest first. */
function signed(words: ArrayLike<number | bigint>, start: number, count: number): bigint {
  let number = 0n;
  for (let at = start + count - 1; at >= start; at--)
    number = (number << 32n) | BigInt(Number(words[at]) >>> 0);
  return BigInt.asIntN(32 * count, number);
}

function intervalText(words: ArrayLike<number | bigint>, index: number, unit: IntervalUnit): string {
  if (unit === IntervalUnit.YEAR_MONTH) return `${words[index]} months`;
  if (unit === IntervalUnit.DAY_TIME) return `${words[2 * index]} days ${words[2 * index + 1]} milliseconds`;
  const time = durationText(signed(words, 4 * index + 2, 2) / 1000n);
  return `${words[4 * index]} months ${words[4 * index + 1]} days ${time}`;
}
