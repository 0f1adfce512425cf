import { literalRuns } from '../api/literal-runs.js';
import type { Constant, Predicate } from '../api/predicate.js';
import { compareConstants } from './compare-constants.js';

export interface Bound {
  readonly value: Constant;
  readonly inclusive: boolean;
}

export interface Range {
  readonly lower?: Bound;
  readonly upper?: Bound;
}

const LAST_CODE_POINT = 0x10ffff;
const SURROGATES = { first: 0xd800, count: 0x800 };

/** One range that holds a column's value in all of the wanted rows. */
export function rangeOf(predicate: Predicate, column: string): Range {
  if ('operands' in predicate) {
    const ranges = predicate.operands.map((operand) => rangeOf(operand, column));
    return predicate.kind === 'and' ? overlapOf(ranges) : hullOf(ranges);
  }
  if (predicate.kind === 'true' || predicate.column !== column) return {};
  switch (predicate.kind) {
    case 'compare': {
      const { operator, value } = predicate;
      if (operator === '<>') return {};
      const bound = { value, inclusive: operator.endsWith('=') };
      return {
        lower: operator.startsWith('<') ? undefined : bound,
        upper: operator.startsWith('>') ? undefined : bound,
      };
    }
    case 'in':
      return hullOf(
        predicate.values
          .map((value) => ({ value, inclusive: true }))
          .map((bound) => ({ lower: bound, upper: bound })),
      );
    case 'like':
      return predicate.ignoreCase ? {} : rangeOfPrefix(literalRuns(predicate.pattern)[0] ?? '');
    default:
      return {};
  }
}

export function isEmptyRange({ lower, upper }: Range): boolean {
  if (!lower || !upper) return false;
  const order = compareConstants(lower.value, upper.value);
  return order > 0 || (order === 0 && !(lower.inclusive && upper.inclusive));
}

function rangeOfPrefix(prefix: string): Range {
  const letters = [...prefix];
  const last = letters.pop()?.codePointAt(0);
  if (last === undefined) return {};
  const lower: Bound = { value: { kind: 'text', value: prefix }, inclusive: true };
  if (last === LAST_CODE_POINT) return { lower };
  const next = last + 1 + (last + 1 === SURROGATES.first ? SURROGATES.count : 0);
  const value = letters.join('') + String.fromCodePoint(next);
  return { lower, upper: { value: { kind: 'text', value }, inclusive: false } };
}

function overlapOf(ranges: readonly Range[]): Range {
  const tightest = (side: keyof Range): Bound | undefined =>
    ranges
      .flatMap((range) => range[side] ?? [])
      .sort(looserFirst(side))
      .at(-1);
  return { lower: tightest('lower'), upper: tightest('upper') };
}

function hullOf(ranges: readonly Range[]): Range {
  const loosest = (side: keyof Range): Bound | undefined => {
    const bounds = ranges.flatMap((range) => range[side] ?? []);
    return bounds.length === ranges.length ? bounds.sort(looserFirst(side))[0] : undefined;
  };
  return { lower: loosest('lower'), upper: loosest('upper') };
}

function looserFirst(side: keyof Range): (left: Bound, right: Bound) => number {
  return (left, right) =>
    compareConstants(left.value, right.value) * (side === 'lower' ? 1 : -1) ||
    Number(right.inclusive) - Number(left.inclusive);
}
