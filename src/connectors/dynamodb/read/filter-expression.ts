import { literalRuns } from '../../api/literal-runs.js';
import type { Predicate } from '../../api/predicate.js';
import { rangeOf } from '../../keyed/range-of.js';
import { chunksOf } from '../../keyed/shares.js';
import { asManyAsFit, comparison, expression, joined, type Expression } from '../client/expression.js';
import type { Binding } from '../values/binding.js';
import { storedType } from '../values/write-attribute.js';
import { exactValue, rangeCondition } from './stored-constants.js';

/** How many values one IN takes. */
const IN_LENGTH = 100;
/** A longer list would not fit in an expression, so its range is tested. */
const MAX_LISTED = 500;

type Leaf = Extract<Predicate, { column: string }>;

/** A column that the filter may test, and the spelling of its attribute that is tested. */
interface Testable {
  readonly binding: Binding;
  readonly attribute: string;
}

/** A FilterExpression that lets all wanted items through. */
export function filterExpression(
  predicate: Predicate,
  testables: readonly Testable[],
): Expression | undefined {
  if (predicate.kind === 'true') return undefined;
  if ('operands' in predicate) {
    const operands = predicate.operands.flatMap((operand) => filterExpression(operand, testables) ?? []);
    if (predicate.kind === 'and') return asManyAsFit(operands);
    return operands.length === predicate.operands.length ? anyThatFits(operands) : undefined;
  }
  const testable = testables.find(({ binding }) => binding.column.name === predicate.column);
  const alternatives = testable && alternativesOf(predicate, testable);
  if (!alternatives) return undefined;
  // The column's own spelling outranks the tested one.
  const { attribute: own } = testable.binding;
  return anyThatFits(
    own === testable.attribute ? alternatives : [...alternatives, expression`attribute_exists(${own})`],
  );
}

export function testedColumns(predicate: Predicate): string[] {
  if ('operands' in predicate) return predicate.operands.flatMap(testedColumns);
  return predicate.kind === 'true' ? [] : [predicate.column];
}

function anyThatFits(alternatives: readonly Expression[]): Expression | undefined {
  const any = joined('OR', alternatives);
  return any && asManyAsFit([any]);
}

function alternativesOf(leaf: Leaf, { binding, attribute }: Testable): Expression[] | undefined {
  const { column, key, isExact } = binding;
  const stored = storedType(column.type);
  const exists = expression`attribute_exists(${attribute})`;
  if (leaf.kind === 'not-null') return isExact ? [exists] : undefined;
  if (leaf.kind === 'null') {
    // Only in a column of strings is a blank one more than a NULL.
    const types = /^(text|varchar|bpchar|date|timestamp(tz)?)$/.test(column.type.kind)
      ? ['NULL']
      : ['NULL', 'S'];
    return [
      expression`attribute_not_exists(${attribute})`,
      ...types.map((S) => expression`attribute_type(${attribute}, ${{ S }})`),
    ];
  }
  const tests = stored && (!key || key.type === stored) ? testsOf(leaf, binding, attribute) : undefined;
  if (!tests || !stored || key) return tests;
  // The string "7" reads as the integer 7, and an item may spell the name otherwise. Sluice decides on those.
  const isOther = expression`NOT attribute_type(${attribute}, ${{ S: stored }})`;
  return [...tests, (isExact && joined('AND', [exists, isOther])) || isOther];
}

/** One of them holds for each wanted value of the type that the column is written as. */
function testsOf(leaf: Leaf, { column }: Binding, attribute: string): Expression[] | undefined {
  const { name, type } = column;
  if (leaf.kind === 'like') {
    if (leaf.ignoreCase) return undefined;
    const tests = literalRuns(leaf.pattern).flatMap((S, index) => {
      if (S === '') return [];
      return index === 0
        ? expression`begins_with(${attribute}, ${{ S }})`
        : expression`contains(${attribute}, ${{ S }})`;
    });
    const all = asManyAsFit(tests);
    return all && [all];
  }
  if (leaf.kind === 'compare' && (leaf.operator === '=' || leaf.operator === '<>')) {
    const value = exactValue(leaf.value, type);
    if (value) return [comparison(attribute, leaf.operator, value)];
  }
  if (leaf.kind === 'in' && leaf.values.length <= MAX_LISTED) {
    const values = leaf.values.map((constant) => exactValue(constant, type));
    if (values.length > 0 && values.every((value) => value !== undefined))
      return chunksOf(values, IN_LENGTH).map((chunk) => expression`${attribute} IN (${chunk})`);
  }
  const range = rangeCondition(attribute, rangeOf(leaf, name), type);
  return range && [range];
}
