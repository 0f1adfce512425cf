import { DataType, Precision, Type, type Field } from 'apache-arrow';
import { MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';

/** The column type that holds every value of a field. PostgreSQL has no ragged arrays, so those are JSON. */
export function columnType(field: Field<DataType>): SqlType {
  const { type } = field;
  if (DataType.isDictionary(type)) return columnType(field.clone({ type: type.dictionary as DataType }));
  if (extensionOf(field) === 'arrow.json' || DataType.isStruct(type) || DataType.isMap(type))
    return { kind: 'jsonb' };
  if (extensionOf(field) === 'arrow.uuid') return { kind: 'uuid' };
  const [item] = (type.children as Field<DataType>[] | null) ?? [];
  if (item) {
    const element = columnType(item);
    return element.kind === 'array' || element.kind === 'jsonb'
      ? { kind: 'jsonb' }
      : { kind: 'array', element };
  }
  if (DataType.isInt(type)) {
    const bits = type.bitWidth * (type.isSigned ? 1 : 2);
    if (bits > 64) return { kind: 'numeric', precision: 20, scale: 0 };
    return { kind: bits <= 16 ? 'int2' : bits === 32 ? 'int4' : 'int8' };
  }
  if (DataType.isDecimal(type)) {
    const [precision, scale] = [
      Math.max(type.precision - Math.min(type.scale, 0), type.scale),
      Math.max(type.scale, 0),
    ];
    return precision > MAX_PRECISION ? { kind: 'text' } : { kind: 'numeric', precision, scale };
  }
  if (DataType.isFloat(type)) return { kind: type.precision === Precision.DOUBLE ? 'float8' : 'float4' };
  if (DataType.isTimestamp(type)) return { kind: type.timezone ? 'timestamptz' : 'timestamp' };
  if (DataType.isDuration(type) || DataType.isInterval(type)) return { kind: 'interval' };
  if (DataType.isDate(type)) return { kind: 'date' };
  if (DataType.isTime(type)) return { kind: 'time' };
  if (DataType.isBool(type)) return { kind: 'bool' };
  return { kind: Type[type.typeId].includes('Binary') ? 'bytea' : 'text' };
}

export function extensionOf({ metadata }: Field): string | undefined {
  return metadata.get('ARROW:extension:name');
}
