import type { Constant, Predicate } from '../api/predicate.js';
import { shortestDecimal } from './compare-constants.js';

/** The values that a column can have in the wanted rows, each once. Undefined if there is no such list. */
export function possibleValues(predicate: Predicate, column: string): Constant[] | undefined {
  const values = byIdentity(predicate, column);
  return values && [...values.values()];
}

function byIdentity(predicate: Predicate, column: string): Map<string, Constant> | undefined {
  if ('operands' in predicate) {
    const each = predicate.operands.map((operand) => byIdentity(operand, column));
    const known = each.filter((values) => values !== undefined);
    if (predicate.kind === 'or')
      return known.length === each.length ? new Map(known.flatMap((values) => [...values])) : undefined;
    return known[0] && new Map([...known[0]].filter(([key]) => known.every((values) => values.has(key))));
  }
  if (predicate.kind === 'true' || predicate.column !== column) return undefined;
  if (predicate.kind === 'in') return new Map(predicate.values.map(entryOf));
  const isEquality = predicate.kind === 'compare' && predicate.operator === '=';
  return isEquality ? new Map([entryOf(predicate.value)]) : undefined;
}

function entryOf(constant: Constant): [string, Constant] {
  return [constant.kind === 'decimal' ? shortestDecimal(constant.value) : String(constant.value), constant];
}
