import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import {
  typeName,
  type CharacterType,
  type NumericType,
  type PlainKind,
  type SqlType,
} from '../../types/sql-type.js';

/**
 * PostgreSQL's `numeric` has a scale for each value, and DuckDB's decimal one for each column, so the compiler works out
 * how to hold each expression. With a precision it is that decimal. Without, it has the storage of a bare `numeric`
 * column, or is a double if it is `approximate`.
 */
export interface NumericForm extends NumericType {
  /** The precision is the compiler's, not the user's. */
  readonly computed?: boolean;
  /**
   * A quotient, root or the like, which PostgreSQL also rounds. It is the double that is nearest to the true value or
   * to its first 15 digits, so that what would be 7 in decimals is 7 here.
   */
  readonly approximate?: boolean;
  /** Its values have scales of their own, so zeros at the end are not shown. */
  readonly trimmed?: boolean;
}

export interface RecordType {
  readonly kind: 'record';
  readonly fields: readonly { readonly name: string; readonly type: ExpressionType }[];
}

export type ExpressionType =
  /** With an `oid`, it is a text that the client is to take for a value of that type. */
  | { readonly kind: PlainKind; readonly oid?: number }
  | NumericForm
  | CharacterType
  | { readonly kind: 'array'; readonly element: ExpressionType }
  | RecordType
  /** A quoted literal, a NULL or a parameter, until its place gives it a type. */
  | { readonly kind: 'unknown' };

export type TypeKind = ExpressionType['kind'];

export const UNKNOWN = { kind: 'unknown' } as const;
export const BOOL = { kind: 'bool' } as const;
export const INT4 = { kind: 'int4' } as const;
export const INT8 = { kind: 'int8' } as const;
export const FLOAT8 = { kind: 'float8' } as const;
export const NUMERIC = { kind: 'numeric' } as const;
export const TEXT = { kind: 'text' } as const;

export function arrayOf(element: ExpressionType): ExpressionType {
  return { kind: 'array', element };
}

/** The type of the values in an array of any number of dimensions. */
export function baseType(type: ExpressionType): ExpressionType {
  return type.kind === 'array' ? baseType(type.element) : type;
}

export function engineType(type: ExpressionType): string {
  switch (type.kind) {
    case 'unknown':
      return 'VARCHAR';
    case 'array':
      return `${engineType(type.element)}[]`;
    case 'record':
      return `STRUCT(${type.fields.map((field, index) => `${columnAt(index)} ${engineType(field.type)}`).join(', ')})`;
    case 'numeric':
      return type.approximate ? 'DOUBLE' : storageType(type);
    default:
      return storageType(type);
  }
}

/** The type of a column that is made to hold such an expression. */
export function columnType(type: ExpressionType): SqlType {
  switch (type.kind) {
    case 'unknown':
    case 'text':
      return TEXT;
    case 'array':
      return { kind: 'array', element: columnType(type.element) };
    case 'record':
      throw unsupported('a column or parameter of type record');
    case 'numeric':
      return type.computed || type.approximate ? NUMERIC : type;
    default:
      return type;
  }
}

export function withoutModifier(type: SqlType): SqlType {
  return type.kind === 'array'
    ? { kind: 'array', element: withoutModifier(type.element) }
    : { kind: type.kind };
}

/** The type as messages name it. */
export function describeType(type: ExpressionType): string {
  if (type.kind === 'array') return `${describeType(baseType(type))}[]`;
  if (type.kind === 'bpchar') return 'character';
  return type.kind === 'unknown' || type.kind === 'record' ? type.kind : typeName({ kind: type.kind });
}

/** A quick test, for long lists of values, that two types are the same and have nothing more to them. */
export function isSamePlainType(a: ExpressionType, b: ExpressionType): boolean {
  return a.kind === b.kind && Object.keys(a).length === 1 && Object.keys(b).length === 1;
}

/** Whether two types are one type to PostgreSQL, modifiers aside. */
export function sameKind(a: ExpressionType, b: ExpressionType): boolean {
  return a.kind === b.kind && baseType(a).kind === baseType(b).kind;
}
