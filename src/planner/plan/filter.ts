import type { Comparison } from '../../connectors/api/predicate.js';
import type { PlanExpression, PlanType, PlanValue } from './plan-json.js';
import { itemsOf } from './plan-values.js';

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

/** Its columns are those that the expression's operator receives. */
export function filterOf(expression: PlanExpression | undefined): Filter {
  if (!expression) return OPAQUE;
  const operands = (expression.children ?? []).map(filterOf);
  const [operand = OPAQUE, ...items] = operands;
  const type = expression.return_type;
  const operator = COMPARISONS[expression.type];
  if (operator)
    return { kind: 'compare', operator, left: filterOf(expression.left), right: filterOf(expression.right) };

  switch (expression.type) {
    case 'BOUND_REF':
      return type ? { kind: 'column', index: Number(expression.index), type } : OPAQUE;
    case 'VALUE_CONSTANT':
      return expression.value ? { kind: 'constant', value: expression.value } : OPAQUE;
    case 'OPERATOR_CAST':
      return type
        ? { kind: expression.try_cast ? 'try_cast' : 'cast', operand: filterOf(expression.child), type }
        : OPAQUE;
    case 'CONJUNCTION_AND':
      return { kind: 'and', operands };
    case 'CONJUNCTION_OR':
      return { kind: 'or', operands };
    case 'OPERATOR_COALESCE':
      return { kind: 'coalesce', operands };
    case 'OPERATOR_NOT':
      return { kind: 'not', operand };
    case 'OPERATOR_IS_NULL':
      return { kind: 'is-null', operand };
    case 'OPERATOR_IS_NOT_NULL':
      return { kind: 'not', operand: { kind: 'is-null', operand } };
    case 'COMPARE_IN':
      return { kind: 'in', operand, items };
    case 'COMPARE_NOT_IN':
      return { kind: 'not', operand: { kind: 'in', operand, items } };
    case 'COMPARE_BETWEEN': {
      const left = filterOf(expression.input);
      const bounds: Filter[] = [
        {
          kind: 'compare',
          operator: expression.lower_inclusive ? '>=' : '>',
          left,
          right: filterOf(expression.lower),
        },
        {
          kind: 'compare',
          operator: expression.upper_inclusive ? '<=' : '<',
          left,
          right: filterOf(expression.upper),
        },
      ];
      return { kind: 'and', operands: bounds };
    }
    case 'CASE_EXPR':
      return (expression.case_checks ?? []).reduceRight<Filter>(
        (otherwise, check) => ({
          kind: 'if',
          condition: filterOf(check.when_expr),
          whenTrue: filterOf(check.then_expr),
          otherwise,
        }),
        filterOf(expression.else_expr),
      );
    case 'BOUND_FUNCTION': {
      // DuckDB packs values while it sorts or groups them, and unpacks them afterwards.
      if (/^__internal_(de)?compress_/.test(expression.name ?? '')) return operand;
      const members = expression.name === 'list_contains' ? membersOf(operand) : undefined;
      if (members) return { kind: 'in', operand: items[0] ?? OPAQUE, items: members };
      const isWhole =
        !Array.isArray(expression.original_arguments) || expression.original_arguments.length === 0;
      return expression.name && type && isWhole
        ? { kind: 'call', name: expression.name, operands, type }
        : OPAQUE;
    }
    default:
      return OPAQUE;
  }
}

/** The items of a constant list that has some, and no NULL, so that to be in it means what IN does. */
function membersOf(list: Filter): Filter[] | undefined {
  const items = (list.kind === 'constant' && itemsOf(list.value)) || [];
  if (items.length === 0 || items.some(({ is_null }) => is_null)) return undefined;
  return items.map((value) => ({ kind: 'constant', value }));
}
