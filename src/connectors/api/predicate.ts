import type { Search } from '../../search/search.js';

/** A constant that a column is compared with. It is never NULL, and its kind follows from the column's type. */
export type Constant =
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'text'; readonly value: string }
  /** An integer or a decimal, exactly, in plain notation: `-12.50`. */
  | { readonly kind: 'decimal'; readonly value: string }
  /** Always finite. For a `real` column it is compared with the column's value widened to a double. */
  | { readonly kind: 'float'; readonly value: number }
  /** Microseconds since 1970: in UTC for `timestamptz`, on the wall clock for `timestamp` and `date` (midnight). */
  | { readonly kind: 'instant'; readonly value: bigint };

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/**
 * What every wanted row satisfies. Sluice applies the statement's whole filter again, so a connector may return any
 * superset. Negation occurs only inside the leaves, which makes one rule enough: treat any node as true if in doubt.
 *
 * `column` is a column's name. Text compares by code point, and a NULL satisfies only `null`.
 */
export type Predicate =
  | { readonly kind: 'true' }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Predicate[] }
  | {
      readonly kind: 'compare';
      readonly column: string;
      readonly operator: Comparison;
      readonly value: Constant;
    }
  | { readonly kind: 'in'; readonly column: string; readonly values: readonly Constant[] }
  | { readonly kind: 'null' | 'not-null'; readonly column: string }
  /** In `pattern`, `%` is any run, `_` any one character, and `\` makes the next character stand for itself. */
  | {
      readonly kind: 'like';
      readonly column: string;
      readonly pattern: string;
      readonly ignoreCase: boolean;
    }
  /** One of the `contains_` functions holds for the column's text. */
  | { readonly kind: 'search'; readonly column: string; readonly search: Search };

export const TRUE: Predicate = { kind: 'true' };

export function and(operands: readonly Predicate[]): Predicate {
  const flat = operands.flatMap((operand) => (operand.kind === 'and' ? operand.operands : [operand]));
  const kept = flat.filter((operand) => operand.kind !== 'true');
  return kept.length > 1 ? { kind: 'and', operands: kept } : (kept[0] ?? TRUE);
}

export function or(operands: readonly Predicate[]): Predicate {
  const flat = operands.flatMap((operand) => (operand.kind === 'or' ? operand.operands : [operand]));
  if (flat.some((operand) => operand.kind === 'true')) return TRUE;
  return flat.length > 1 ? { kind: 'or', operands: flat } : (flat[0] ?? TRUE);
}
