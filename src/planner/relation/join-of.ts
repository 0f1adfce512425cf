import { columnsOf, conjunctsOf, shifted } from '../plan/filter-columns.js';
import { filterOf } from '../plan/filter-of.js';
import { COMPARISONS, MIRRORED, OPAQUE, type Filter } from '../plan/filter.js';
import type { PlanOperator } from '../plan/plan-json.js';
import { ONE_ROW, constant } from './leaf-of.js';
import { passed, picked, select, type JoinCondition, type JoinSide, type Relation } from './relation.js';

type Role = Pick<JoinSide, 'needsMatch' | 'isOptional' | 'isSingle'> & { readonly isShown: boolean };

const MATCHED: Role = { needsMatch: true, isOptional: false, isShown: true };
const PRESERVED: Role = { ...MATCHED, needsMatch: false };
const OPTIONAL: Role = { ...MATCHED, isOptional: true };
const SINGLE: Role = { ...OPTIONAL, isSingle: true };
const EITHER: Role = { ...PRESERVED, isOptional: true };
const SOUGHT: Role = { ...MATCHED, isShown: false };
/** Under NOT IN, a NULL or the mere presence of a row changes the outcome for rows that it does not match. */
const TESTED: Role = { ...PRESERVED, isShown: false };

const ROLES: Partial<Record<string, readonly [Role, Role]>> = {
  INNER: [MATCHED, MATCHED],
  LOGICAL_CROSS_PRODUCT: [MATCHED, MATCHED],
  LEFT: [PRESERVED, OPTIONAL],
  SINGLE: [PRESERVED, SINGLE],
  RIGHT: [OPTIONAL, PRESERVED],
  FULL: [EITHER, EITHER],
  SEMI: [MATCHED, SOUGHT],
  RIGHT_SEMI: [SOUGHT, MATCHED],
  ANTI: [PRESERVED, SOUGHT],
  RIGHT_ANTI: [SOUGHT, PRESERVED],
  MARK: [PRESERVED, TESTED],
  LOGICAL_EXCEPT: [PRESERVED, TESTED],
  LOGICAL_INTERSECT: [PRESERVED, TESTED],
};

export function joinOf(operator: PlanOperator, left: Relation, right: Relation): Relation {
  const roles = ROLES[operator.join_type ?? operator.type];
  if (!roles) return { kind: 'other', inputs: [left, right], width: NaN };
  const join = joined(left, roles, right, conditionsOf(operator, left.width));
  const shownLeft = roles[0].isShown ? picked(left.width, operator.left_projection_map) : [];
  const shownRight = roles[1].isShown ? picked(right.width, operator.right_projection_map, left.width) : [];
  if (Number.isNaN(join.width)) return { kind: 'other', inputs: [join], width: NaN };
  return select(join, [...shownLeft, ...shownRight, ...(operator.join_type === 'MARK' ? [OPAQUE] : [])]);
}

/** The one value of `rows`, or NULL. */
export function singleValueOf(rows: Relation): Relation {
  return select(joined(ONE_ROW, [PRESERVED, SINGLE], rows, []), [passed(ONE_ROW.width)]);
}

/** DuckDB turns a long IN list into a join that marks each row. */
export function listTestOf(operator: PlanOperator, input: Relation): Relation | undefined {
  const { join_type, children, conditions: [condition, another] = [] } = operator;
  const [values] = children?.[1]?.collection?.values ?? [];
  if (join_type !== 'MARK' || !values || another || condition?.comparison !== 'COMPARE_EQUAL')
    return undefined;
  const test: Filter = { kind: 'in', operand: filterOf(condition.left), items: values.map(constant) };
  const shown = picked(input.width, operator.left_projection_map);
  return shown.length > 0 ? select(input, [...shown, test]) : undefined;
}

function joined(
  left: Relation,
  roles: readonly [Role, Role],
  right: Relation,
  conditions: readonly JoinCondition[],
): Relation {
  const sides = [
    { ...roles[0], relation: left, offset: 0, conditions },
    { ...roles[1], relation: right, offset: left.width, conditions: conditions.map(mirrored) },
  ] as const;
  return { kind: 'join', sides, width: left.width + right.width };
}

/** As the left side sees them. */
function conditionsOf({ conditions = [], condition }: PlanOperator, leftWidth: number): JoinCondition[] {
  const listed = conditions.flatMap(({ left, comparison, right }) => {
    const operator = COMPARISONS[comparison];
    return operator ? { own: filterOf(left), operator, other: filterOf(right) } : [];
  });
  const isLeft = (value: Filter): boolean => columnsOf(value).every((index) => index < leftWidth);
  const isRight = (value: Filter): boolean => columnsOf(value).every((index) => index >= leftWidth);
  const found = conjunctsOf(filterOf(condition)).flatMap((test) => {
    if (test.kind !== 'compare') return [];
    const written = { own: test.left, operator: test.operator, other: test.right };
    const turned = [written, mirrored(written)].find(({ own, other }) => isLeft(own) && isRight(other));
    return turned ? { ...turned, other: shifted(turned.other, -leftWidth) } : [];
  });
  return [...listed, ...found];
}

function mirrored({ own, operator, other }: JoinCondition): JoinCondition {
  return { own: other, operator: MIRRORED[operator] ?? operator, other: own };
}
