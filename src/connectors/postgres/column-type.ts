import type { SqlType } from '../../types/sql-type.js';
import { typeOfOid } from '../../types/type-oid.js';

/** What PostgreSQL adds to a length or a precision when it stores it as a type's modifier. */
const HEADER_SIZE = 4;

/** The type of Sluice that a built-in type is, if there is one. */
export function columnType(oid: number, modifier: number): SqlType | undefined {
  const { name: kind, isArray } = typeOfOid(oid) ?? {};
  const element = ((): SqlType | undefined => {
    switch (kind) {
      case undefined:
      case 'char':
      case 'int2vector':
      case 'oidvector':
      case 'xid':
      case 'record':
      case 'oid':
        return undefined;
      case 'name':
        return { kind: 'text' };
      case 'varchar':
      case 'bpchar':
        return modifier < 0 ? { kind } : { kind, length: modifier - HEADER_SIZE };
      case 'numeric':
        return numericType(modifier);
      case 'time':
      case 'timetz':
      case 'timestamp':
      case 'timestamptz':
        return modifier < 0 ? { kind } : { kind, limits: { decimals: modifier } };
      default:
        return { kind };
    }
  })();
  return element && isArray ? { kind: 'array', element } : element;
}

function numericType(modifier: number): SqlType {
  if (modifier < 0) return { kind: 'numeric' };
  const bits = modifier - HEADER_SIZE;
  // The scale has 11 bits and a sign, and may exceed the precision.
  const scale = ((bits & 0x7ff) ^ 0x400) - 0x400;
  const precision = Math.max((bits >> 16) - Math.min(scale, 0), scale);
  return { kind: 'numeric', precision, scale: Math.max(scale, 0) };
}
