import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Expression } from '../expression.js';
import { canCoerce, isInteger } from './coercibility.js';
import { convert } from './convert.js';
import { BOOL, TEXT, arrayOf, baseType, describeType, type ExpressionType } from './expression-type.js';
import { exactForm, numericFormOf } from './numeric-form.js';
import { withinLimits } from './time-limits.js';

/** `CAST(value AS type)`. */
export function cast(value: Expression, type: ExpressionType): Expression {
  if (!canCoerce(value.type, type, 'explicit')) {
    throw new SluiceError(
      SqlState.cannotCoerce,
      `cannot cast type ${describeType(value.type)} to ${describeType(type)}`,
    );
  }
  const known = value.resolve?.(type) ?? value;
  // The fewer digits a constant claims, the longer arithmetic on it stays within 64 bits.
  const isWhole = isInteger(known.type) && typeof known.constant === 'string' && type.kind === 'numeric';
  const from = isWhole ? exactForm(known.constant.length, 0) : known.type;
  return convert(known, naturalForm(from, type), 'truncate');
}

/** The value where the grammar calls for a type, as `WHERE` does. */
export function expectType(value: Expression, type: ExpressionType, construct: string): Expression {
  if (canCoerce(value.type, type, 'assignment')) return cast(value, type);
  throw new SluiceError(
    SqlState.datatypeMismatch,
    `argument of ${construct} must be type ${describeType(type)}, not type ${describeType(value.type)}`,
  );
}

export function condition(value: Expression, construct: string): string {
  return expectType(value, BOOL, construct).sql;
}

/** The value as the column stores it. */
export function assign(
  value: Expression,
  column: { readonly name: string; readonly type: SqlType },
): Expression {
  if (canCoerce(value.type, column.type, 'assignment')) return withinLimits(value, column.type, convert);
  throw new SluiceError(
    SqlState.datatypeMismatch,
    `column "${column.name}" is of type ${describeType(column.type)} but expression is of type ${describeType(value.type)}`,
    { hint: 'You will need to rewrite or cast the expression.' },
  );
}

/** A literal or parameter whose place gives it no type is text. */
export function settle(value: Expression): Expression {
  return value.resolve?.(TEXT) ?? value;
}

/** A bare `numeric`, `bpchar` or array type leaves open the scale, length or dimensions, so the value keeps its own. */
function naturalForm(from: ExpressionType, to: ExpressionType): ExpressionType {
  if (from.kind === 'array' && to.kind === 'array') {
    const element = from.element.kind === 'array' ? to : baseType(to);
    return arrayOf(naturalForm(from.element, element));
  }
  if (from.kind === 'bpchar' && to.kind === 'bpchar' && to.length === undefined) return from;
  return to.kind === 'numeric' && to.precision === undefined && !to.approximate ? numericFormOf(from) : to;
}
