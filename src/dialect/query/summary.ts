import { columnsIn, type Compilation } from '../compilation.js';
import type { Expression } from '../expression.js';
import { isColumn } from '../sql-pieces.js';

const MERGEABLE = ['count', 'sum', 'min', 'max'] as const;

export interface SummaryCall {
  readonly function: (typeof MERGEABLE)[number];
  /** The name of its argument. Absent for `count(*)`. */
  readonly column?: string;
  /** As it stands in the statement, with its mark. */
  readonly sql: string;
}

/**
 * A SELECT that might be answered from groups that a source has worked out. Its FROM and its aggregates bear a mark, by
 * which the planner can find them and put others in their place.
 */
export class Summary {
  /** Its FROM and WHERE, with their mark. */
  source = '';
  /** The names of the columns that it is grouped by, and of those that it is grouped by an expression of. */
  keys: readonly string[] = [];
  keyInputs: readonly string[] = [];
  readonly calls: SummaryCall[] = [];
  private isRefused = false;
  private readonly mark: string;
  private readonly volatileCalls: number;

  /** `columns` are the names that its FROM gives. */
  constructor(
    private readonly columns: readonly string[],
    private readonly compilation: Compilation,
  ) {
    this.mark = compilation.newSummaryMark();
    this.volatileCalls = compilation.volatileCalls;
  }

  /** Takes note of an aggregate without DISTINCT, ORDER BY or FILTER, and gives its SQL. */
  call(name: string, values: readonly string[]): string {
    const sql = `${name}(${values.join(', ')})`;
    const [value = '', another] = values;
    const known = MERGEABLE.find((each) => each === name);
    if (!known || another !== undefined || (value !== '*' && !isColumn(value))) {
      this.refuse();
      return sql;
    }
    const call = { function: known, column: value === '*' ? undefined : value, sql: this.mark + sql };
    if (!this.calls.some((other) => other.sql === call.sql)) this.calls.push(call);
    return call.sql;
  }

  /** For what needs the rows themselves. */
  refuse(): void {
    this.isRefused = true;
  }

  /** Comes last, and gives the SQL of FROM and WHERE. `keys` has the SQL of what it is grouped by. */
  finish(source: string, keys: readonly string[]): string {
    const named = columnsIn(keys.join(' '));
    const used = this.columns.filter((name) => named.has(name));
    const isVolatile = this.compilation.volatileCalls > this.volatileCalls;
    if (this.isRefused || isVolatile || used.length + this.calls.length === 0) return source;
    this.source = this.mark + source;
    this.keys = used;
    this.keyInputs = [...columnsIn(keys.filter((key) => !isColumn(key)).join(' '))];
    this.compilation.summaries.push(this);
    return this.source;
  }
}

/** A plain DISTINCT of bare columns sees no more than GROUP BY them does. */
export function distinctKeys(distinct: string, values: readonly Expression[]): string[] {
  const keys = values.map(({ sql }) => sql);
  return distinct === 'DISTINCT ' && keys.every(isColumn) ? keys : [];
}
