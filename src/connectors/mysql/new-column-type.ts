import type { SqlType } from '../../types/sql-type.js';

/** A key that took `a` for `A` would refuse rows that Sluice tells apart. */
const UNICODE = 'CHARACTER SET utf8mb4 COLLATE utf8mb4_bin';
const KEY_LENGTH = 255;
/** All of a row's VARCHARs must fit into 65,535 bytes. */
const MOST_VARCHAR_LENGTH = 1000;

const PLAIN: Partial<Record<SqlType['kind'], string>> = {
  bool: 'BOOLEAN',
  int2: 'SMALLINT',
  int4: 'INT',
  int8: 'BIGINT',
  float4: 'FLOAT',
  float8: 'DOUBLE',
  date: 'DATE',
  time: 'TIME(6)',
  timestamp: 'DATETIME(6)',
  // TIMESTAMP holds nothing before 1970 or after 2038.
  timestamptz: 'DATETIME(6)',
  uuid: 'CHAR(36)',
  jsonb: 'JSON',
};

/** The type that holds a column's values. Those that MySQL has no type for are kept as their text. */
export function newColumnType(type: SqlType, isKey: boolean): string {
  if (type.kind === 'numeric') return `DECIMAL(${type.precision ?? 38},${type.scale ?? 18})`;
  if (type.kind === 'bytea') return isKey ? `VARBINARY(${KEY_LENGTH})` : 'LONGBLOB';
  const length = ('length' in type ? type.length : undefined) ?? (isKey ? KEY_LENGTH : Infinity);
  return (
    PLAIN[type.kind] ?? `${length <= MOST_VARCHAR_LENGTH ? `VARCHAR(${length})` : 'LONGTEXT'} ${UNICODE}`
  );
}
