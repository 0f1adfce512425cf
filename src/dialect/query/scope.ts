import type { WindowDef } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Expression } from '../expression.js';
import { asOuterColumn } from '../sql-pieces.js';
import type { OutputColumn } from './query.js';
import { SetCalls } from './set-calls.js';
import type { Summary } from './summary.js';

export interface ScopeColumn {
  readonly name: string;
  readonly value: Expression;
}

/** Something in FROM that has a name. */
export interface Range {
  readonly name: string;
  /** Set for a table that has no alias. */
  readonly schema?: string;
  readonly columns: readonly ScopeColumn[];
  /** What a name finds if it finds nothing else. `*` leaves them out. */
  readonly undeclared?: readonly ScopeColumn[];
  readonly primaryKey?: readonly ScopeColumn[];
  /** It is a function's plain result, so its bare name means that value, not a record. */
  readonly isScalar?: boolean;
  /** A column that is NULL where an outer join found no row of it. */
  readonly presence?: string;
}

/** What a FROM clause, or a part of one, makes visible. */
export interface Visible {
  /** What a qualified name can find. */
  readonly ranges: readonly Range[];
  /** What a bare name can find, in the order of `*`. */
  readonly columns: readonly ScopeColumn[];
}

export interface CommonTable {
  readonly sql: string;
  readonly columns: readonly OutputColumn[];
}

/** The names of one level of a query. */
export interface Scope extends Visible {
  readonly parent?: Scope;
  readonly commonTables?: ReadonlyMap<string, CommonTable>;
  readonly windows?: readonly WindowDef[];
  /** The SQL of what the level is grouped by. */
  readonly groupKeys?: ReadonlySet<string>;
  /** The level's subqueries by their spelling, where two that are written alike must compile alike. */
  readonly subqueries?: Map<string, Expression>;
  /** Set where a source might work out the level's groups. */
  readonly summary?: Summary;
  /** Set where the level may call set-returning functions. */
  readonly sets?: SetCalls;
  /** The construct that bars them all the same. */
  readonly setsBarredIn?: string;
}

export const NOTHING: Visible = { ranges: [], columns: [] };

export function visibleRange(range: Range): Visible {
  return { ranges: [range], columns: range.columns };
}

export function combine(a: Visible, b: Visible): Visible {
  const twice = b.ranges.find(({ name, schema }) =>
    a.ranges.some((other) => other.name === name && (!schema || !other.schema || schema === other.schema)),
  );
  if (twice)
    throw new SluiceError(SqlState.duplicateAlias, `table name "${twice.name}" specified more than once`);
  return { ranges: [...a.ranges, ...b.ranges], columns: [...a.columns, ...b.columns] };
}

/** The first that `find` finds, from the innermost level out. */
export function search<Found>(
  scope: Scope | undefined,
  find: (level: Scope) => Found | undefined,
): Found | undefined {
  return scope && (find(scope) ?? search(scope.parent, find));
}

export function findRange(scope: Scope, name: string, schema?: string): Range | undefined {
  return search(scope, (level) => {
    const range = level.ranges.find((range) => range.name === name && (!schema || range.schema === schema));
    if (!range || level === scope) return range;
    return {
      ...range,
      columns: range.columns.map(seenFromWithin),
      undeclared: range.undeclared?.map(seenFromWithin),
      presence: range.presence && asOuterColumn(range.presence),
    };
  });
}

/** The column that a bare name means. */
export function findVisibleColumn(scope: Scope, name: string): ScopeColumn | undefined {
  const among = (columnsOf: (level: Scope) => readonly ScopeColumn[]): ScopeColumn | undefined =>
    search(scope, (level) => {
      const column = findColumn(columnsOf(level), name);
      return column && level !== scope ? seenFromWithin(column) : column;
    });
  return (
    among(({ columns }) => columns) ??
    among(({ ranges }) => ranges.flatMap(({ undeclared = [] }) => undeclared))
  );
}

function seenFromWithin({ name, value }: ScopeColumn): ScopeColumn {
  return { name, value: { ...value, sql: asOuterColumn(value.sql) } };
}

export function findColumn(columns: readonly ScopeColumn[], name: string): ScopeColumn | undefined {
  const [found, another] = columns.filter((column) => column.name === name);
  if (another) throw new SluiceError(SqlState.ambiguousColumn, `column reference "${name}" is ambiguous`);
  return found;
}
