import type { Comparison } from '../../connectors/api/predicate.js';
import type { PlanType, PlanValue } from './plan-json.js';

export type FilterComparison = Comparison | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';

/** An expression over the columns of one relation, as DuckDB's optimiser left it: typed, with its constants folded. */
export type Filter =
  | { readonly kind: 'column'; readonly index: number; readonly type: PlanType }
  | { readonly kind: 'constant'; readonly value: PlanValue }
  | { readonly kind: 'cast' | 'try_cast'; readonly operand: Filter; readonly type: PlanType }
  | {
      readonly kind: 'compare';
      readonly operator: FilterComparison;
      readonly left: Filter;
      readonly right: Filter;
    }
  | { readonly kind: 'and' | 'or' | 'coalesce'; readonly operands: readonly Filter[] }
  | { readonly kind: 'not' | 'is-null'; readonly operand: Filter }
  | { readonly kind: 'in'; readonly operand: Filter; readonly items: readonly Filter[] }
  | {
      readonly kind: 'call';
      readonly name: string;
      readonly operands: readonly Filter[];
      readonly type: PlanType;
    }
  | { readonly kind: 'if'; readonly condition: Filter; readonly whenTrue: Filter; readonly otherwise: Filter }
  /** Not understood. It could have any value. */
  | { readonly kind: 'opaque' };

export type Call = Extract<Filter, { kind: 'call' }>;

export const OPAQUE: Filter = { kind: 'opaque' };

export const COMPARISONS: Partial<Record<string, FilterComparison>> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>=',
  COMPARE_DISTINCT_FROM: 'IS DISTINCT FROM',
  COMPARE_NOT_DISTINCT_FROM: 'IS NOT DISTINCT FROM',
};

/** The comparisons that change when their sides change places. */
export const MIRRORED: Partial<Record<FilterComparison, FilterComparison>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};
