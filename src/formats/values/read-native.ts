import { storageType } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { columnType } from '../parquet/column-type.js';
import { inUtc } from './read-value.js';

/** For each kind, the kinds that hold all of its values. */
const WIDER: Partial<Record<SqlType['kind'], readonly SqlType['kind'][]>> = {
  int2: ['int4', 'int8', 'float4', 'float8'],
  int4: ['int8', 'float8'],
  date: ['timestamp'],
};

/** Converts from a DuckDB type that needs no check on its way to `type`. Undefined if values must be checked as text. */
export function nativeReader(nativeType: string, type: SqlType): ((sql: string) => string) | undefined {
  const own = columnType(nativeType);
  if (own.kind === 'timestamp' && type.kind === 'timestamptz')
    return (sql) => inUtc(`CAST(${sql} AS TIMESTAMP)`);
  return holds(type, own) ? (sql) => `CAST(${sql} AS ${storageType(type)})` : undefined;
}

function holds(type: SqlType, own: SqlType): boolean {
  if (type.kind === 'array') return own.kind === 'array' && holds(type.element, own.element);
  if (type.kind === 'numeric') return storageType(type) === storageType(own);
  return (type.kind === own.kind && type.kind !== 'jsonb') || (WIDER[own.kind]?.includes(type.kind) ?? false);
}
