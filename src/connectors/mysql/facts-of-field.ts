import mysql, { type FieldPacket } from 'mysql2';
import type { ColumnFacts } from './mysql-column.js';

const { Types } = mysql;
const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;
/** Results come in utf8mb4, and their lengths in bytes. */
const CHARACTER_SIZE = 4;

const NAMES: Readonly<Record<number, string>> = {
  [Types.TINY]: 'tinyint',
  [Types.SHORT]: 'smallint',
  [Types.INT24]: 'mediumint',
  [Types.LONG]: 'int',
  [Types.LONGLONG]: 'bigint',
  [Types.YEAR]: 'year',
  [Types.BIT]: 'bit',
  [Types.FLOAT]: 'float',
  [Types.DOUBLE]: 'double',
  [Types.JSON]: 'json',
  [Types.GEOMETRY]: 'geometry',
  [Types.DATE]: 'date',
};

const TIME_NAMES: Readonly<Record<number, string>> = {
  [Types.TIME]: 'time',
  [Types.DATETIME]: 'datetime',
  [Types.TIMESTAMP]: 'timestamp',
};

/** What the description of a result tells of its column. It does not tell the collation. */
export function factsOfField(field: FieldPacket): ColumnFacts {
  const length = Math.ceil(
    (field.columnLength ?? 0) / (field.characterSet === BINARY_CHARSET ? 1 : CHARACTER_SIZE),
  );
  return {
    name: field.name,
    type: typeOf(field),
    length,
    isNullable: true,
    hasDefault: false,
    isGenerated: false,
  };
}

function typeOf({
  columnType = 0,
  columnLength = 0,
  decimals,
  flags,
  characterSet,
  extendedTypeName,
}: FieldPacket): string {
  const isUnsigned = (Number(flags) & UNSIGNED_FLAG) !== 0;
  if (columnType === Types.NEWDECIMAL)
    return `decimal(${columnLength - (decimals > 0 ? 1 : 0) - (isUnsigned ? 0 : 1)},${decimals})`;
  if (columnType in TIME_NAMES) return `${TIME_NAMES[columnType]}(${Math.min(decimals, 6)})`;
  if (columnType in NAMES) return `${NAMES[columnType]}(${columnLength})${isUnsigned ? ' unsigned' : ''}`;
  return extendedTypeName ?? (characterSet === BINARY_CHARSET && columnType !== Types.NULL ? 'blob' : 'text');
}
