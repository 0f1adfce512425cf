import type { SqlType } from '../../types/sql-type.js';

const UNSIGNED_64: SqlType = { kind: 'numeric', precision: 20, scale: 0 };

const INTEGERS: Readonly<Record<string, readonly [signed: SqlType, unsigned: SqlType]>> = {
  tinyint: [{ kind: 'int2' }, { kind: 'int2' }],
  year: [{ kind: 'int2' }, { kind: 'int2' }],
  smallint: [{ kind: 'int2' }, { kind: 'int4' }],
  mediumint: [{ kind: 'int4' }, { kind: 'int4' }],
  int: [{ kind: 'int4' }, { kind: 'int8' }],
  bigint: [{ kind: 'int8' }, UNSIGNED_64],
};

/** A type as the server spells it, `decimal(10,2) unsigned`, taken apart. */
export interface MysqlType {
  readonly name: string;
  readonly size: number;
  readonly scale: number;
  readonly isUnsigned: boolean;
}

export function parseType(text: string): MysqlType {
  const [, name = '', size = '0', scale = '0'] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(text) ?? [];
  return { name, size: Number(size), scale: Number(scale), isUnsigned: text.includes(' unsigned') };
}

/** The type of Sluice whose texts the values have. */
export function columnType({ name, size, scale, isUnsigned }: MysqlType): SqlType {
  const integer = INTEGERS[name]?.[isUnsigned ? 1 : 0];
  if (integer) return integer;
  switch (name) {
    case 'bit':
      return size < 64 ? { kind: 'int8' } : UNSIGNED_64;
    case 'decimal':
      return { kind: 'numeric', precision: Math.max(size, scale, 1), scale };
    case 'float':
      return { kind: 'float4' };
    case 'double':
      return { kind: 'float8' };
    case 'date':
    case 'json':
    case 'uuid':
      return { kind: name };
    case 'time':
      return { kind: 'time', limits: { decimals: size } };
    case 'datetime':
      return { kind: 'timestamp', limits: { decimals: size } };
    case 'timestamp':
      return { kind: 'timestamptz', limits: { decimals: size } };
    // The server drops the padding of a CHAR.
    case 'char':
    case 'varchar':
      return { kind: 'varchar', length: Math.max(size, 1) };
    default:
      return { kind: /binary|blob|geom|point|linestring|polygon|vector/.test(name) ? 'bytea' : 'text' };
  }
}
