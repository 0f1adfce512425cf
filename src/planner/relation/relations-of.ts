import { columnsOf } from '../plan/filter-columns.js';
import { filterOf } from '../plan/filter-of.js';
import type { PlanExpression, PlanLimit, PlanOperator } from '../plan/plan-json.js';
import { groupOf, scalarSubqueryOf } from './group-of.js';
import { joinOf, listTestOf } from './join-of.js';
import { leafOf } from './leaf-of.js';
import { picked, select, type Relation } from './relation.js';

/** The statement's relation, and then that of each WITH query that is worked out by itself. */
export function relationsOf(plan: PlanOperator): Relation[] {
  const definitions = new Map<string | undefined, Relation>();

  /** `outer` has the values that the subquery around the operator takes from its enclosing query. */
  const read = (operator: PlanOperator, outer?: Relation): Relation => {
    const { type, children = [] } = operator;
    const [first, second] = children;
    const target = type === 'LOGICAL_DELIM_GET' ? outer : definitions.get(operator.cte_index ?? '');
    if (!first) return target ? { kind: 'reference', target, width: widthOf(operator) } : leafOf(operator);

    if (second && type === 'LOGICAL_MATERIALIZED_CTE') {
      definitions.set(operator.table_index, read(first, outer));
      return read(second, outer);
    }
    if (second && type === 'LOGICAL_DELIM_JOIN') {
      const enclosing = read(operator.delim_flipped ? second : first, outer);
      const values = select(enclosing, (operator.duplicate_eliminated_columns ?? []).map(filterOf));
      return operator.delim_flipped
        ? joinOf(operator, read(first, values), enclosing)
        : joinOf(operator, enclosing, read(second, values));
    }
    const rest = children.slice(1).map((child) => read(child, outer));
    return operatorOf(operator, read(first, outer), rest);
  };
  return [read(plan), ...definitions.values()];
}

function operatorOf(operator: PlanOperator, input: Relation, rest: readonly Relation[]): Relation {
  const { expressions = [] } = operator;
  const [second] = rest;
  const { width } = input;
  const other: Relation = { kind: 'other', inputs: [input, ...rest], width: widthOf(operator) };
  switch (operator.type) {
    case 'LOGICAL_PROJECTION':
      return scalarSubqueryOf(operator, input) ?? select(input, expressions.map(filterOf));
    case 'LOGICAL_FILTER':
      return select(input, picked(width, operator.projection_map), expressions.map(filterOf));
    case 'LOGICAL_EXPRESSION_GET': {
      const rows = (expressions as unknown as PlanExpression[][]).map((row) => row.map(filterOf));
      const isConstant = input.kind === 'values';
      return isConstant ? { kind: 'values', rows, width: rows[0]?.length ?? NaN } : other;
    }
    case 'LOGICAL_COMPARISON_JOIN':
    case 'LOGICAL_ANY_JOIN':
    case 'LOGICAL_CROSS_PRODUCT':
    case 'LOGICAL_EXCEPT':
    case 'LOGICAL_INTERSECT':
      return second ? (listTestOf(operator, input) ?? joinOf(operator, input, second)) : other;
    case 'LOGICAL_AGGREGATE_AND_GROUP_BY':
      return groupOf(operator, input);
    case 'LOGICAL_DISTINCT':
      return { kind: 'partition', input, keys: bareColumns(operator.distinct_targets), width };
    case 'LOGICAL_WINDOW': {
      const [keys = [], ...others] = expressions.map(({ partitions }) => bareColumns(partitions));
      const shared = keys.filter((key) => others.every((each) => each.includes(key)));
      return { kind: 'partition', input, keys: shared, width: width + expressions.length };
    }
    case 'LOGICAL_UNNEST': {
      const lists = expressions.map(({ child }) => filterOf(child));
      return { kind: 'unnest', input, lists, width: width + lists.length };
    }
    case 'LOGICAL_ORDER_BY':
      return select(sorted(operator, input), picked(width, operator.projections));
    case 'LOGICAL_TOP_N':
      return limited(sorted(operator, input), Number(operator.limit) + Number(operator.offset ?? 0));
    case 'LOGICAL_LIMIT':
      return limited(input, countOf(operator.limit_val, NaN) + countOf(operator.offset_val, 0));
    case 'LOGICAL_UNION':
      return operator.setop_all ? { ...other, kind: 'union' } : other;
    default:
      return other;
  }
}

function widthOf({ column_count, chunk_types }: PlanOperator): number {
  return chunk_types?.length ?? Number(column_count);
}

function bareColumns(expressions: readonly PlanExpression[] = []): number[] {
  return expressions.map(filterOf).flatMap((value) => (value.kind === 'column' ? columnsOf(value) : []));
}

function sorted({ orders = [] }: PlanOperator, input: Relation): Relation {
  const order = orders.map(({ expression, type, null_order }) => ({
    value: filterOf(expression),
    descending: type === 'DESCENDING',
    nullsFirst: null_order === 'NULLS FIRST',
  }));
  return { kind: 'sort', input, order, width: input.width };
}

function limited(input: Relation, count: number): Relation {
  return { kind: 'limit', input, count: Number.isSafeInteger(count) ? count : undefined, width: input.width };
}

function countOf(limit: PlanLimit | undefined, unset: number): number {
  if (!limit || limit.type === 'UNSET') return unset;
  return limit.type === 'CONSTANT_VALUE' ? Number(limit.constant_integer) : NaN;
}
