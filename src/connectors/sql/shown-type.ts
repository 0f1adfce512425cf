import type { SqlType } from '../../types/sql-type.js';

const MOST_DIGITS = 38;
/** What a decimal that is too wide keeps before its point. */
const LEAST_WHOLE_DIGITS = 20;

/** The nearest type that a column of Sluice can have. A value that does not fit it fails when it is read. */
export function shownType(type: SqlType): SqlType {
  if (type.kind === 'array') return { kind: 'array', element: shownType(type.element) };
  if (type.kind !== 'numeric' || (type.precision ?? 0) <= MOST_DIGITS) return type;
  const { precision = 0, scale = 0 } = type;
  const whole = Math.min(precision - scale, LEAST_WHOLE_DIGITS);
  return { kind: 'numeric', precision: MOST_DIGITS, scale: Math.min(scale, MOST_DIGITS - whole) };
}
