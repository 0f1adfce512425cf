import type { Predicate } from '../../api/predicate.js';
import { literalRuns } from '../../api/literal-runs.js';

export interface Keying {
  keyOf(value: string): string;
  /** Given where any beginning of a value, in any letter case, settles its key. */
  keyOfPrefix?(prefix: string): string;
}

/** The keys that the column can have in rows that satisfy the predicate, or undefined if it can have any. */
export function possibleKeys(predicate: Predicate, column: string, keying: Keying): string[] | undefined {
  if ('operands' in predicate) {
    const each = predicate.operands.map((operand) => possibleKeys(operand, column, keying));
    const known = each.filter((keys) => keys !== undefined);
    if (predicate.kind === 'or') return known.length === each.length ? known.flat() : undefined;
    return known[0]?.filter((key) => known.every((keys) => keys.includes(key)));
  }
  if (predicate.kind === 'true' || predicate.column !== column) return undefined;
  switch (predicate.kind) {
    case 'compare':
      return predicate.operator === '=' ? [keying.keyOf(String(predicate.value.value))] : undefined;
    case 'in':
      return predicate.values.map(({ value }) => keying.keyOf(String(value)));
    case 'like': {
      const [prefix] = literalRuns(predicate.pattern);
      return prefix && keying.keyOfPrefix ? [keying.keyOfPrefix(prefix)] : undefined;
    }
    default:
      return undefined;
  }
}
