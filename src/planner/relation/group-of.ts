import { filterOf } from '../plan/filter-of.js';
import type { PlanExpression, PlanOperator } from '../plan/plan-json.js';
import { scaleOf } from '../plan/plan-values.js';
import { singleValueOf } from './join-of.js';
import { select, type Aggregation, type Relation } from './relation.js';

const REPEATABLE = ['count_star', 'count', 'min', 'max', 'bool_and', 'bool_or'];

/** A sum of narrower numbers cannot overflow. */
const MOST_SUMMED_DIGITS = 20;

export function groupOf(operator: PlanOperator, input: Relation): Relation {
  const { groups = [], expressions = [], grouping_sets = [], grouping_functions = [] } = operator;
  const width = groups.length + expressions.length + grouping_functions.length;
  const isPlain = grouping_sets.length <= 1 && grouping_sets.every(({ length }) => length === groups.length);
  return isPlain
    ? {
        kind: 'group',
        input,
        groups: groups.map(filterOf),
        aggregates: expressions.map(aggregationOf),
        width,
      }
    : { kind: 'other', inputs: [input], width };
}

/** DuckDB plans `(SELECT x ...)` as the first of the rows, and a failure if there are more. */
export function scalarSubqueryOf(projection: PlanOperator, input: Relation): Relation | undefined {
  const [output, another] = (projection.expressions ?? []).map(filterOf);
  if (another || output?.kind !== 'if' || input.kind !== 'group' || input.groups.length > 0) return undefined;
  const { whenTrue, otherwise } = output;
  const fails = whenTrue.kind === 'call' && whenTrue.name === 'error';
  const call =
    otherwise.kind === 'column' ? projection.children?.[0]?.expressions?.[otherwise.index] : undefined;
  if (!fails || call?.name !== 'first') return undefined;
  return singleValueOf(select(input.input, [filterOf(call.children?.[0])]));
}

function aggregationOf({
  name = '',
  children = [],
  filter,
  aggregate_type,
}: PlanExpression): Aggregation | undefined {
  const type = children[0]?.return_type;
  const isSafeSum =
    (name === 'sum' || name === 'sum_no_overflow') &&
    type !== undefined &&
    scaleOf(type) !== undefined &&
    type.id !== 'HUGEINT' &&
    Number(type.type_info?.width ?? 0) <= MOST_SUMMED_DIGITS;
  if (filter || (!isSafeSum && !REPEATABLE.includes(name))) return undefined;
  return {
    name: isSafeSum ? 'sum' : name,
    operands: children.map(filterOf),
    isDistinct: aggregate_type === 'DISTINCT',
  };
}
