import { unsupported } from '../../errors/sluice-error.js';
import type { SqlType } from '../../types/sql-type.js';
import { oidOf, typeOfOid } from '../../types/type-oid.js';
import { baseType, type ExpressionType } from './expression-type.js';
import { scalarKindOf } from './type-of-name.js';

const UNKNOWN_OID = 705;

/** PostgreSQL counts the header of a variable-length value into its type modifier. */
const HEADER_SIZE = 4;

export function typeOid(type: ExpressionType): number {
  if ('oid' in type && type.oid) return type.oid;
  const { kind } = baseType(type);
  return oidOf(kind === 'unknown' || kind === 'array' ? 'text' : kind, type.kind === 'array');
}

export function typeModifier(type: ExpressionType): number {
  const base = baseType(type);
  if (base.kind === 'numeric' && base.precision !== undefined && !base.computed) {
    return (base.precision << 16) + (base.scale ?? 0) + HEADER_SIZE;
  }
  const length = base.kind === 'varchar' || base.kind === 'bpchar' ? base.length : undefined;
  return length === undefined ? -1 : length + HEADER_SIZE;
}

/** Undefined where the client leaves the type to the server. */
export function parameterType(oid: number): SqlType | undefined {
  if (oid === 0 || oid === UNKNOWN_OID) return undefined;
  const found = typeOfOid(oid);
  const kind = found && scalarKindOf(found.name);
  if (!kind) throw unsupported(`a parameter of the type with oid ${oid}`);
  return found.isArray ? { kind: 'array', element: { kind } } : { kind };
}
