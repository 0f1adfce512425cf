import type { ExpressionType } from './types/expression-type.js';

/** A PostgreSQL expression in DuckDB's SQL. */
export interface Expression {
  /** Safe as an operand without further parentheses. Its DuckDB type is exactly `engineType(type)`. */
  readonly sql: string;
  readonly type: ExpressionType;
  /** The value, in PostgreSQL's text form, where it is a literal or a bound parameter. */
  readonly constant?: string | null;
  /** Set for the type `unknown` alone: gives the literal or parameter the type that its place calls for. */
  readonly resolve?: (type: ExpressionType) => Expression;
  /** It is text only because nothing gave it another type. */
  readonly untyped?: boolean;
  /** Computing it twice may give two values. */
  readonly volatile?: boolean;
  /** For a test against a subquery: simpler SQL that is true for the same rows, and false where this is NULL. */
  readonly isTrueSql?: string;
  readonly parts?: Parts;
  readonly origin?: Origin;
}

/** The column of a table or view that a value plainly is. Drivers look up its name and nullability by this. */
export interface Origin {
  readonly oid: number;
  /** From 1. */
  readonly position: number;
}

/** What an expression is made of, which lets the one around it take a shorter way to the same value. */
export type Parts =
  /** Float arithmetic before its check for overflow, and the operands that went into it. */
  | { readonly kind: 'unchecked'; readonly sql: string; readonly inputs: readonly string[] }
  /** An approximate `numeric` before it is rounded to its 15 digits. */
  | { readonly kind: 'unrounded'; readonly sql: string }
  /** What stands in a JSON document at these keys and positions. */
  | { readonly kind: 'path'; readonly document: string; readonly steps: readonly (string | number)[] }
  /** An array or a record that is written item by item. */
  | { readonly kind: 'items'; readonly items: readonly Expression[] };
