import * as arrow from 'apache-arrow';
import { FREE_SCALE, MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import type { TextRow } from '../../types/row-batch.js';
import type { SqlType } from '../../types/sql-type.js';

const PLAIN_TYPES: Partial<Record<SqlType['kind'], arrow.DataType>> = {
  bool: new arrow.Bool(),
  int2: new arrow.Int16(),
  int4: new arrow.Int32(),
  int8: new arrow.Int64(),
  float4: new arrow.Float32(),
  float8: new arrow.Float64(),
  bytea: new arrow.Binary(),
  date: new arrow.DateDay(),
  time: new arrow.TimeMicrosecond(),
  timestamp: new arrow.TimestampMicrosecond(),
  timestamptz: new arrow.TimestampMicrosecond('UTC'),
};

/** What Arrow has no type for is text. */
export function arrowField(name: string, type: SqlType): arrow.Field<arrow.DataType> {
  const metadata = new Map(type.kind.startsWith('json') ? [['ARROW:extension:name', 'arrow.json']] : []);
  return new arrow.Field(name, arrowType(type), true, metadata);
}

/** A column of a batch, from texts as `writeArrow` spells them. */
export function columnData(texts: TextRow, type: SqlType): arrow.Data {
  const { length } = texts;
  const nullCount = texts.filter((text) => text === null).length;
  const nullBitmap = arrow.util.packBools(texts.map((text) => text !== null));
  const made = (buffers: object): arrow.Data =>
    arrow.makeData({ type: arrowType(type), length, nullCount, nullBitmap, ...buffers });
  const whole = (text: string | null): bigint => BigInt(text ?? 0);
  switch (type.kind) {
    case 'bool':
      return made({ data: arrow.util.packBools(texts.map((text) => text === 'true')) });
    case 'int2':
      return made({ data: Int16Array.from(texts, Number) });
    case 'int4':
    case 'date':
      return made({ data: Int32Array.from(texts, Number) });
    case 'float4':
      return made({ data: Float32Array.from(texts, Number) });
    case 'float8':
      return made({ data: Float64Array.from(texts, Number) });
    case 'int8':
    case 'time':
    case 'timestamp':
    case 'timestamptz':
      return made({ data: BigInt64Array.from(texts, whole) });
    case 'numeric': {
      const halves = texts.map(whole).flatMap((number) => [number, number >> 64n]);
      return made({ data: new Uint32Array(BigInt64Array.from(halves).buffer) });
    }
    case 'array': {
      const lists = texts.map((text) => JSON.parse(text ?? '[]') as TextRow);
      return made({ valueOffsets: offsetsOf(lists), child: columnData(lists.flat(), type.element) });
    }
    default: {
      const values = texts.map((text) =>
        type.kind === 'bytea' ? Buffer.from(text?.slice(2) ?? '', 'hex') : Buffer.from(text ?? ''),
      );
      return made({ valueOffsets: offsetsOf(values), data: new Uint8Array(Buffer.concat(values)) });
    }
  }
}

function arrowType(type: SqlType): arrow.DataType {
  if (type.kind === 'array') return new arrow.List(arrowField('item', type.element));
  if (type.kind === 'numeric')
    return new arrow.Decimal(type.scale ?? FREE_SCALE, type.precision ?? MAX_PRECISION);
  return PLAIN_TYPES[type.kind] ?? new arrow.Utf8();
}

function offsetsOf(values: readonly { length: number }[]): Int32Array {
  let end = 0;
  return Int32Array.from([0, ...values.map(({ length }) => (end += length))]);
}
