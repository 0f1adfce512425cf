import type { Comparison, Constant, Predicate } from '../api/predicate.js';
import { compareConstants } from './compare-constants.js';

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** False only if no row with this value in the column satisfies the predicate. */
export function admits(predicate: Predicate, column: string, value: Constant): boolean {
  if ('operands' in predicate) {
    const isAdmitted = (operand: Predicate): boolean => admits(operand, column, value);
    return predicate.kind === 'and'
      ? predicate.operands.every(isAdmitted)
      : predicate.operands.some(isAdmitted);
  }
  if (predicate.kind === 'true' || predicate.column !== column) return true;
  const holds = (operator: Comparison, other: Constant): boolean =>
    other.kind !== value.kind || HOLDS[operator](compareConstants(value, other));
  if (predicate.kind === 'compare') return holds(predicate.operator, predicate.value);
  if (predicate.kind === 'in') return predicate.values.some((other) => holds('=', other));
  return predicate.kind !== 'null';
}
