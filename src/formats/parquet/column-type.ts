import type { PlainKind, SqlType } from '../../types/sql-type.js';

const KINDS: Readonly<Record<string, PlainKind>> = {
  BOOLEAN: 'bool',
  TINYINT: 'int2',
  UTINYINT: 'int2',
  SMALLINT: 'int2',
  USMALLINT: 'int4',
  INTEGER: 'int4',
  UINTEGER: 'int8',
  BIGINT: 'int8',
  FLOAT: 'float4',
  DOUBLE: 'float8',
  BLOB: 'bytea',
  DATE: 'date',
  TIME: 'time',
  TIME_NS: 'time',
  'TIME WITH TIME ZONE': 'timetz',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_NS: 'timestamp',
  'TIMESTAMP WITH TIME ZONE': 'timestamptz',
  INTERVAL: 'interval',
  UUID: 'uuid',
  JSON: 'jsonb',
};

/** The column type that holds every value of a DuckDB type. PostgreSQL has no ragged arrays, so those are JSON. */
export function columnType(nativeType: string): SqlType {
  if (nativeType.endsWith('[]')) {
    const element = columnType(nativeType.slice(0, -2));
    return element.kind === 'array' || element.kind === 'jsonb'
      ? { kind: 'jsonb' }
      : { kind: 'array', element };
  }
  if (isNested(nativeType)) return { kind: 'jsonb' };
  if (nativeType === 'UBIGINT') return { kind: 'numeric', precision: 20, scale: 0 };
  const [, precision, scale] = /^DECIMAL\((\d+),(\d+)\)$/.exec(nativeType) ?? [];
  if (precision) return { kind: 'numeric', precision: Number(precision), scale: Number(scale) };
  return { kind: KINDS[nativeType] ?? 'text' };
}

export function isNested(nativeType: string): boolean {
  return /^(STRUCT|MAP|VARIANT)|]$/.test(nativeType);
}
