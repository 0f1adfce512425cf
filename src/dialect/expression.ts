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
  /** Computing it twice may give two values. */
  readonly volatile?: boolean;
}
