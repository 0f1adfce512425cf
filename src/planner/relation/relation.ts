import { mapColumns } from '../plan/filter-columns.js';
import type { Filter, FilterComparison } from '../plan/filter.js';
import type { PlanType } from '../plan/plan-json.js';

/**
 * DuckDB's plan, cut down to what bears on pushdown. Columns go by position, and `width` is how many there are: NaN
 * where that is not known, so that no position is taken for one of them.
 */
export type Relation = { readonly width: number } & (
  | /** A connector's table with all of its columns, of which `columns` are read. */
    { readonly kind: 'scan'; readonly scan: number; readonly columns: readonly number[] }
    /** One of DuckDB's tables. */
  | { readonly kind: 'table'; readonly storage: string; readonly names: readonly string[] }
  | { readonly kind: 'values'; readonly rows: readonly (readonly Filter[])[] }
  | { readonly kind: 'series'; readonly name: string; readonly parameters: readonly Filter[] }
  | Select
  | Join
  | Group
  /**
   * DISTINCT or a window: some of the input's rows, perhaps with more columns. What becomes of a row depends only on
   * those that have the same `keys`.
   */
  | { readonly kind: 'partition'; readonly input: Relation; readonly keys: readonly number[] }
  /** The input's columns, and then an item of each list. */
  | { readonly kind: 'unnest'; readonly input: Relation; readonly lists: readonly Filter[] }
  | { readonly kind: 'sort'; readonly input: Relation; readonly order: readonly Ordering[] }
  /** Some of the first `count` rows. */
  | { readonly kind: 'limit'; readonly input: Relation; readonly count: number | undefined }
  /** UNION ALL. */
  | { readonly kind: 'union'; readonly inputs: readonly Relation[] }
  /** Some of the rows of a relation that also serves others, such as a WITH query. */
  | { readonly kind: 'reference'; readonly target: Relation }
  | { readonly kind: 'other'; readonly inputs: readonly Relation[] }
);

export interface Select {
  readonly kind: 'select';
  readonly input: Relation;
  readonly conditions: readonly Filter[];
  readonly outputs: readonly Filter[];
}

/** The columns of the first side, and then those of the second. */
export interface Join {
  readonly kind: 'join';
  readonly width: number;
  readonly sides: readonly [JoinSide, JoinSide];
}

export interface JoinSide {
  readonly relation: Relation;
  /** Where its columns begin among the join's. */
  readonly offset: number;
  /** A row of it that matches none of the other side has no bearing on the result. */
  readonly needsMatch: boolean;
  /** NULLs stand in for it where the other side finds no match. */
  readonly isOptional: boolean;
  /** A second match fails the statement. */
  readonly isSingle?: boolean;
  /** Some of what a match must satisfy, as `own operator other`, each over the columns of its own side. */
  readonly conditions: readonly JoinCondition[];
}

export interface JoinCondition {
  readonly own: Filter;
  readonly operator: FilterComparison;
  readonly other: Filter;
}

/** The columns of `groups`, and then those of `aggregates`. */
export interface Group {
  readonly kind: 'group';
  readonly input: Relation;
  readonly groups: readonly Filter[];
  /** Undefined for one that may fail, or give another value when it is worked out again. */
  readonly aggregates: readonly (Aggregation | undefined)[];
}

export interface Aggregation {
  readonly name: string;
  readonly operands: readonly Filter[];
  readonly isDistinct: boolean;
}

export interface Ordering {
  readonly value: Filter;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** For a column that is only handed on. It gets its type when it is traced to its table. */
const UNTYPED: PlanType = { id: 'INVALID' };

export function passed(index: number): Filter {
  return { kind: 'column', index, type: UNTYPED };
}

export function allPassed(width: number, offset = 0): Filter[] {
  return Array.from({ length: width }, (_, index) => passed(offset + index));
}

export function select(
  input: Relation,
  outputs: readonly Filter[],
  conditions: readonly Filter[] = [],
): Relation {
  return { kind: 'select', input, conditions, outputs, width: outputs.length || NaN };
}

/** The columns that one of DuckDB's maps picks. An empty map picks all. */
export function picked(width: number, map: readonly string[] = [], offset = 0): Filter[] {
  return map.length === 0 ? allPassed(width, offset) : map.map((index) => passed(offset + Number(index)));
}

export function inputsOf(relation: Relation): readonly Relation[] {
  if (relation.kind === 'join') return relation.sides.map((side) => side.relation);
  if ('inputs' in relation) return relation.inputs;
  return 'input' in relation ? [relation.input] : [];
}

/** Says over a side's columns what a value says over its join's. Those of the other side become opaque. */
export function onSide(value: Filter, { offset, relation }: JoinSide): Filter {
  return mapColumns(value, (column) => {
    const index = column.index - offset;
    return index >= 0 && index < relation.width ? { ...column, index } : undefined;
  });
}
