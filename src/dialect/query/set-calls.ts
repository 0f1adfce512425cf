import { Compilation, type Context } from '../compilation.js';

interface SetCall {
  readonly list: string;
  readonly name: string;
  /** Stands for the call in SQL until `expand`. No text of a user's can hold its NULs. */
  readonly mark: string;
}

/**
 * The set-returning functions that one SELECT calls outside FROM. DuckDB's `unnest` also runs lists side by side, but not
 * within a lambda, another `unnest` or GROUP BY, so they are run in a subquery wherever that means the same.
 */
export class SetCalls {
  uses = 0;
  followsAggregation = false;
  private readonly calls: SetCall[] = [];

  constructor(private readonly compilation: Compilation) {}

  /** SQL for one row of the list. */
  add(list: string): string {
    this.uses++;
    const known = this.calls.find((call) => call.list === list);
    if (known) return known.mark;
    const name = this.compilation.newName('set');
    this.calls.push({ list, name, mark: `\0${name}\0` });
    return `\0${name}\0`;
  }

  /** Aggregates and windows see the rows before the sets multiply them, except for sets that are grouped by. */
  noteAggregate(): void {
    this.followsAggregation = true;
  }

  /** The whole query. `source` is its FROM and WHERE. */
  expand(head: string, source: string, tail: string, groupKeys: readonly string[]): string {
    const early = new Set<SetCall>();
    for (const call of this.calls.toReversed()) {
      const needs = [...groupKeys, ...[...early].map(({ list }) => list)];
      if (!this.followsAggregation || needs.some((sql) => sql.includes(call.mark))) early.add(call);
    }
    let from = source;
    for (let waiting = this.calls.filter((call) => early.has(call)); waiting.length > 0;) {
      const ready = waiting.filter(({ list }) => !waiting.some(({ mark }) => list.includes(mark)));
      const columns = ready.map(({ list, name }) => `unnest(${list}) AS ${name}`);
      from = ` FROM (SELECT ${[...(from.startsWith(' FROM') ? ['*'] : []), ...columns].join(', ')}${from})`;
      waiting = waiting.filter((call) => !ready.includes(call));
    }
    return this.calls.reduceRight(
      (sql, call) => sql.replaceAll(call.mark, () => (early.has(call) ? call.name : `unnest(${call.list})`)),
      head + from + tail,
    );
  }
}

export function barringSets(context: Context, construct: string): Context {
  return { ...context, scope: { ...context.scope, setsBarredIn: construct } };
}
