import type { ConstantsTaken } from '../../catalog/sources/constants-taken.js';
import type { Column } from '../../connectors/api/column.js';
import { TRUE, and, or, type Predicate } from '../../connectors/api/predicate.js';
import { MIRRORED, type Filter, type FilterComparison } from '../plan/filter.js';
import { comparisonOf } from './comparison-of.js';
import { likeOf } from './like-of.js';
import { searchOf } from './search-of.js';

export interface PredicateContext extends ConstantsTaken {
  readonly columns: readonly Column[];
  /** In any other time zone, a wall-clock time and an instant differ by an offset that is not known here. */
  readonly isUtc: boolean;
  /** Called wherever the predicate lets more rows through than the filter does. */
  onWidened?(): void;
}

const NEGATED: Record<FilterComparison, FilterComparison> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  'IS DISTINCT FROM': 'IS NOT DISTINCT FROM',
  'IS NOT DISTINCT FROM': 'IS DISTINCT FROM',
};

/**
 * What holds for every row for which the filter has the value `wanted`. Negation is carried down to the leaves first,
 * because the negation of a superset is no superset.
 */
export function predicateOf(filter: Filter, context: PredicateContext, wanted = true): Predicate {
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const operands = filter.operands.map((operand) => predicateOf(operand, context, wanted));
      return (filter.kind === 'and') === wanted ? and(operands) : anyOf(operands);
    }
    case 'not':
      return predicateOf(filter.operand, context, !wanted);
    case 'in': {
      const { operand: left, items } = filter;
      const operands = items.map((right): Filter => ({ kind: 'compare', operator: '=', left, right }));
      return predicateOf({ kind: 'or', operands }, context, wanted);
    }
    case 'is-null': {
      const column = filter.operand.kind === 'column' ? context.columns[filter.operand.index] : undefined;
      return column ? { kind: wanted ? 'null' : 'not-null', column: column.name } : widened(context);
    }
    case 'column': {
      const column = context.columns[filter.index];
      return column
        ? { kind: 'compare', column: column.name, operator: '=', value: { kind: 'boolean', value: wanted } }
        : widened(context);
    }
    case 'compare': {
      const operator = wanted ? filter.operator : NEGATED[filter.operator];
      return filter.left.kind === 'constant'
        ? compared(filter.right, MIRRORED[operator] ?? operator, filter.left, context)
        : compared(filter.left, operator, filter.right, context);
    }
    case 'call': {
      const test = wanted ? and([likeOf(filter, context.columns), searchOf(filter, context.columns)]) : TRUE;
      return filter.operands[0]?.kind === 'column' ? leaf(test, context) : widened(context, test);
    }
    default:
      return widened(context);
  }
}

/** Undefined unless the predicate holds for just those rows that pass the filter. */
export function exactPredicateOf(filter: Filter, context: PredicateContext): Predicate | undefined {
  let isExact = true as boolean;
  const predicate = predicateOf(filter, { ...context, onWidened: () => (isExact = false) });
  return isExact ? predicate : undefined;
}

function leaf(predicate: Predicate, context: PredicateContext): Predicate {
  return predicate.kind === 'true' ? widened(context) : predicate;
}

function widened(context: PredicateContext, predicate = TRUE): Predicate {
  context.onWidened?.();
  return predicate;
}

function compared(
  operand: Filter,
  operator: FilterComparison,
  other: Filter,
  context: PredicateContext,
): Predicate {
  if (other.kind !== 'constant' || other.value.is_null) return widened(context);
  if (operator === 'IS NOT DISTINCT FROM') return compared(operand, '=', other, context);
  if (operator === 'IS DISTINCT FROM') {
    return or([compared(operand, '<>', other, context), predicateOf({ kind: 'is-null', operand }, context)]);
  }
  const { value } = other.value;
  if (typeof value !== 'boolean') {
    const comparison = comparisonOf(operand, operator, other.value, context);
    return operand.kind === 'call' ? widened(context, comparison) : leaf(comparison, context);
  }
  return operator === '=' || operator === '<>'
    ? predicateOf(operand, context, value === (operator === '='))
    : widened(context);
}

/** Equalities of one column become a list. */
function anyOf(operands: readonly Predicate[]): Predicate {
  const either = or(operands);
  if (either.kind !== 'or') return either;
  const equalities = either.operands
    .filter((operand) => operand.kind === 'compare')
    .filter(({ operator }) => operator === '=');
  const [first] = equalities;
  const isList =
    equalities.length === either.operands.length &&
    equalities.every(({ column }) => column === first?.column);
  return first && isList
    ? { kind: 'in', column: first.column, values: equalities.map(({ value }) => value) }
    : either;
}
