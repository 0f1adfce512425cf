import type { SqlType } from '../../../types/sql-type.js';
import type { Constant, Predicate } from '../../api/predicate.js';
import type { RecordFormat } from '../records/field-value.js';
import type { Notation } from '../records/notation.js';
import { familyOf } from '../records/type-family.js';
import type { Bounds, Condition } from './condition.js';
import { dateCondition, timeCondition } from './date-condition.js';
import { literalRuns } from '../../api/literal-runs.js';
import { numberCondition } from './number-condition.js';
import { searchCondition } from './search-condition.js';
import { booleanCondition, textCondition } from './text-condition.js';

export type Leaf = Extract<Predicate, { column: string }>;

interface Stored {
  readonly type: SqlType;
  readonly format: RecordFormat;
  readonly notation: Notation;
  /** A longer list of numbers or dates is searched for as this many ranges that cover it. */
  readonly mostListed: number;
}

/** Conditions that a field meets if its value satisfies all of `leaves`. Negations and NULL tests give none. */
export function columnConditions(leaves: readonly Leaf[], stored: Stored): Condition[] {
  const bounds = leaves.reduce<Bounds>((all, leaf) => ({ ...all, ...boundsOf(leaf) }), {});
  const conditions = [
    bounds.least || bounds.most ? rangeCondition(bounds, stored) : undefined,
    ...leaves.map((leaf) => leafCondition(leaf, stored)),
  ];
  return conditions.filter((condition) => condition !== undefined);
}

function boundsOf(leaf: Leaf): Bounds {
  if (leaf.kind !== 'compare') return {};
  if (leaf.operator === '>' || leaf.operator === '>=') return { least: leaf.value };
  return leaf.operator === '<' || leaf.operator === '<=' ? { most: leaf.value } : {};
}

function leafCondition(leaf: Leaf, stored: Stored): Condition | undefined {
  switch (leaf.kind) {
    case 'like':
      return familyOf(stored.type) === 'text'
        ? textCondition(literalRuns(leaf.pattern), leaf.ignoreCase, stored.format)
        : undefined;
    case 'search':
      return searchCondition(leaf.search, stored.format);
    case 'in':
      return listCondition(leaf.values, stored);
    case 'compare':
      if (leaf.operator === '=') return valueCondition(leaf.value, stored);
      return leaf.operator === '<>' && leaf.value.kind === 'boolean'
        ? booleanCondition(!leaf.value.value)
        : undefined;
    default:
      return undefined;
  }
}

function listCondition(values: readonly Constant[], stored: Stored): Condition | undefined {
  const conditions =
    values.length > stored.mostListed && familyOf(stored.type) !== 'text'
      ? coveringRanges(values, stored.mostListed).map((bounds) => rangeCondition(bounds, stored))
      : values.map((value) => valueCondition(value, stored));
  return conditions.length > 0 && conditions.every((each) => each !== undefined)
    ? conditions.flat()
    : undefined;
}

/** Splits the values at their widest gaps. */
function coveringRanges(values: readonly Constant[], count: number): Bounds[] {
  // Without its colons, a time of day is a number in the same order.
  const place = (constant?: Constant): number => Number(String(constant?.value).replaceAll(':', ''));
  const sorted = values.toSorted((a, b) => place(a) - place(b));
  const gapBefore = (index: number): number => place(sorted[index]) - place(sorted[index - 1]);
  const widest = [...sorted.keys()].slice(1).sort((a, b) => gapBefore(b) - gapBefore(a));
  const starts = [0, ...widest.slice(0, count - 1).sort((a, b) => a - b)];
  return starts.map((start, index) => ({
    least: sorted[start],
    most: sorted.at((starts[index + 1] ?? 0) - 1),
  }));
}

function valueCondition(value: Constant, stored: Stored): Condition | undefined {
  if (value.kind === 'boolean') return booleanCondition(value.value);
  return value.kind === 'text' && familyOf(stored.type) === 'text'
    ? textCondition([value.value], false, stored.format)
    : rangeCondition({ least: value, most: value }, stored);
}

function rangeCondition(bounds: Bounds, { type, format, notation }: Stored): Condition | undefined {
  switch (familyOf(type)) {
    case 'number':
      return numberCondition(bounds, type, format, notation);
    case 'instant':
      return dateCondition(bounds, type, format, notation.date_format);
    case 'time':
      return timeCondition(bounds);
    default:
      return undefined;
  }
}
