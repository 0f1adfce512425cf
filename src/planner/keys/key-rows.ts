import { columnAt } from '../../duckdb-sql/storage-type.js';
import { exactSql, supersetSql, type Vocabulary } from '../plan/filter-sql.js';
import type { Filter } from '../plan/filter.js';
import { isSafeCall } from './safe-calls.js';

/** A query that stands for a relation while keys are sought. It cannot fail on any value. */
export interface KeyRows {
  readonly sql: string;
  /** The positions of the columns that it has. */
  readonly known: ReadonlySet<number>;
  /** It has the very rows that the statement will find. Otherwise each of those occurs at least once, among others. */
  readonly isExact: boolean;
  /** What the rows come from: a scan's number, or the name of one of DuckDB's tables. */
  readonly origins: readonly (number | string)[];
  /** The same for what only rules rows out. */
  readonly consulted: readonly (number | string)[];
}

export const NO_INPUT: KeyRows = {
  sql: 'SELECT NULL',
  known: new Set(),
  isExact: true,
  origins: [],
  consulted: [],
};

/** Undefined unless the rows have all that the value needs. */
export function valueOver({ known }: KeyRows, value: Filter): string | undefined {
  return exactSql(value, vocabularyOf(known));
}

/** Leaves out the conditions that cannot be said. */
export function filtered(rows: KeyRows, conditions: readonly Filter[]): KeyRows {
  const all: Filter = { kind: 'and', operands: conditions };
  const condition = supersetSql(all, vocabularyOf(rows.known));
  return {
    ...rows,
    sql: condition ? `SELECT * FROM (${rows.sql}) WHERE ${condition}` : rows.sql,
    isExact: rows.isExact && valueOver(rows, all) !== undefined,
  };
}

/** `values` has SQL for each column that is known, and `ending` follows FROM. */
export function selected(rows: KeyRows, values: readonly (string | undefined)[], ending = ''): KeyRows {
  const list = values.flatMap((sql, index) => (sql === undefined ? [] : `${sql} AS ${columnAt(index)}`));
  return {
    ...rows,
    sql: `SELECT ${list.join(', ') || 'NULL'} FROM (${rows.sql})${ending}`,
    known: new Set(values.flatMap((sql, index) => (sql === undefined ? [] : index))),
  };
}

export function projected(rows: KeyRows, outputs: readonly Filter[]): KeyRows {
  return selected(
    rows,
    outputs.map((output) => valueOver(rows, output)),
  );
}

/** It has the columns that all of them have. */
export function united(branches: readonly KeyRows[], width: number): KeyRows {
  const columns = Array.from({ length: width }, (_, index) =>
    branches.every(({ known }) => known.has(index)) ? columnAt(index) : undefined,
  );
  const aligned = branches.map((branch) => selected(branch, columns));
  return {
    sql: aligned.map(({ sql }) => sql).join(' UNION ALL '),
    known: aligned[0]?.known ?? new Set(),
    isExact: branches.every(({ isExact }) => isExact),
    origins: branches.flatMap(({ origins }) => origins),
    consulted: branches.flatMap(({ consulted }) => consulted),
  };
}

export function inexact(rows: KeyRows): KeyRows {
  return { ...rows, isExact: false };
}

function vocabularyOf(known: ReadonlySet<number>): Vocabulary {
  return {
    hasColumn: (index) => known.has(index),
    hasCall: isSafeCall,
    neverFails: true,
  };
}
