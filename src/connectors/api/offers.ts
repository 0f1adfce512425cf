import type { SqlType } from '../../types/sql-type.js';
import type { Column } from './column.js';
import type { Predicate } from './predicate.js';

/** Text sorts by code point. */
export interface SortKey {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Of the rows that the source's filter lets through, only the first `count` in this order are wanted. */
export interface Top {
  readonly order: readonly SortKey[];
  readonly count: number;
}

export interface Aggregate {
  readonly function: 'count' | 'sum' | 'min' | 'max';
  /** Absent for `count(*)`. */
  readonly column?: Column;
  /** Of the result. */
  readonly type: SqlType;
}

/**
 * The scan's parts have the columns of `groups` and then one for each aggregate. A group may come in several parts,
 * which Sluice merges.
 */
export interface AggregateRequest {
  /** The statement's whole filter. Nothing applies it again, so a superset would be a wrong answer. */
  readonly predicate: Predicate;
  readonly groups: readonly Column[];
  readonly aggregates: readonly Aggregate[];
}
