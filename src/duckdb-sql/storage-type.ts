import type { PlainKind, SqlType } from '../types/sql-type.js';

export const MAX_PRECISION = 38;

/** DuckDB has no decimal of free scale, so a bare `numeric` keeps 20 digits before the point and 18 after. */
export const FREE_SCALE = 18;

const PLAIN: Record<PlainKind, string> = {
  bool: 'BOOLEAN',
  int2: 'SMALLINT',
  int4: 'INTEGER',
  int8: 'BIGINT',
  float4: 'FLOAT',
  float8: 'DOUBLE',
  text: 'VARCHAR',
  bytea: 'BLOB',
  date: 'DATE',
  time: 'TIME',
  timetz: 'TIMETZ',
  timestamp: 'TIMESTAMP',
  timestamptz: 'TIMESTAMPTZ',
  interval: 'INTERVAL',
  uuid: 'UUID',
  json: 'JSON',
  jsonb: 'JSON',
};

/**
 * The DuckDB type that holds values of `type`. Two types need care from whoever makes a value: a `bpchar` is held
 * without its trailing spaces, and a `jsonb` in the canonical text that `toJsonb` gives.
 */
export function storageType(type: SqlType): string {
  switch (type.kind) {
    case 'array':
      return `${storageType(type.element)}[]`;
    case 'numeric':
      return `DECIMAL(${type.precision ?? MAX_PRECISION},${type.scale ?? FREE_SCALE})`;
    case 'varchar':
    case 'bpchar':
      return 'VARCHAR';
    default:
      return PLAIN[type.kind];
  }
}

/** Columns go by position in all DuckDB SQL, because DuckDB ignores letter case in names and PostgreSQL does not. */
export function columnAt(index: number): string {
  return `c${index}`;
}
