import type { SqlType } from '../../../types/sql-type.js';
import type { CqlType } from './cql-type.js';

const SQL_TYPES: Readonly<Partial<Record<string, SqlType>>> = {
  bigint: { kind: 'int8' },
  blob: { kind: 'bytea' },
  boolean: { kind: 'bool' },
  counter: { kind: 'int8' },
  date: { kind: 'date' },
  decimal: { kind: 'numeric' },
  double: { kind: 'float8' },
  duration: { kind: 'interval' },
  float: { kind: 'float4' },
  int: { kind: 'int4' },
  smallint: { kind: 'int2' },
  time: { kind: 'time' },
  timestamp: { kind: 'timestamptz' },
  timeuuid: { kind: 'uuid' },
  tinyint: { kind: 'int2' },
  uuid: { kind: 'uuid' },
  varint: { kind: 'numeric', precision: 38, scale: 0 },
};

const CQL_NAMES: Readonly<Partial<Record<SqlType['kind'], string>>> = {
  bool: 'boolean',
  bytea: 'blob',
  date: 'date',
  float4: 'float',
  float8: 'double',
  int2: 'smallint',
  int4: 'int',
  int8: 'bigint',
  interval: 'duration',
  numeric: 'decimal',
  time: 'time',
  timestamp: 'timestamp',
  timestamptz: 'timestamp',
  uuid: 'uuid',
};

export function sqlTypeOf(type: CqlType): SqlType {
  if (type.kind === 'scalar') return SQL_TYPES[type.name] ?? { kind: 'text' };
  const isFlat = 'element' in type && type.element.kind === 'scalar';
  return isFlat ? { kind: 'array', element: sqlTypeOf(type.element) } : { kind: 'jsonb' };
}

/** A list is frozen, because only then is an empty one more than a NULL. */
export function cqlTypeText(type: SqlType): string {
  if (type.kind === 'array') return `frozen<list<${cqlTypeText(type.element)}>>`;
  // As a key, a decimal's scale would count.
  if (type.kind === 'numeric' && type.scale === 0) return 'varint';
  return CQL_NAMES[type.kind] ?? 'text';
}
