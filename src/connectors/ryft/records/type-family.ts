import type { SqlType } from '../../../types/sql-type.js';

/** Types that are spelled and searched alike. */
type TypeFamily = 'text' | 'number' | 'boolean' | 'instant' | 'time' | 'json' | 'array' | 'other';

const FAMILIES: Partial<Record<SqlType['kind'], TypeFamily>> = {
  text: 'text',
  varchar: 'text',
  bpchar: 'text',
  int2: 'number',
  int4: 'number',
  int8: 'number',
  float4: 'number',
  float8: 'number',
  numeric: 'number',
  bool: 'boolean',
  date: 'instant',
  timestamp: 'instant',
  timestamptz: 'instant',
  time: 'time',
  json: 'json',
  jsonb: 'json',
  array: 'array',
};

export function familyOf(type: SqlType): TypeFamily {
  return FAMILIES[type.kind] ?? 'other';
}

/** The type beneath all dimensions of an array. */
export function itemType(type: SqlType): SqlType {
  return type.kind === 'array' ? itemType(type.element) : type;
}
