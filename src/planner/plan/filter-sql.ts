import { quoteName } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import type { Call, Filter } from './filter.js';
import { typeSql, valueSql } from './plan-values.js';

/** What a filter's SQL may use. */
export interface Vocabulary {
  hasColumn(index: number): boolean;
  /** False at least for a call that may give another value when it is made again. */
  hasCall(call: Call): boolean;
  /**
   * A cast or a call that would fail gives NULL. Where the statement does not fail, it never needs that value, so the
   * outcome is the same.
   */
  readonly neverFails?: boolean;
}

/** SQL that holds for every row that passes the filter, and for as few others as the vocabulary allows. */
export function supersetSql(filter: Filter, vocabulary: Vocabulary): string | undefined {
  if (filter.kind !== 'and' && filter.kind !== 'or') return exactSql(filter, vocabulary);
  const operands = filter.operands.flatMap((operand) => supersetSql(operand, vocabulary) ?? []);
  const isKnown = filter.kind === 'and' ? operands.length > 0 : operands.length === filter.operands.length;
  return isKnown ? `(${operands.join(` ${filter.kind} `)})` : undefined;
}

/** The filter as SQL over columns that go by their position in the table. Undefined if it cannot be said. */
export function exactSql(filter: Filter, vocabulary: Vocabulary): string | undefined {
  const using = (operands: readonly Filter[], render: (sql: string[]) => string): string | undefined => {
    const sql = operands.flatMap((operand) => exactSql(operand, vocabulary) ?? []);
    return sql.length === operands.length ? `(${render(sql)})` : undefined;
  };
  const tried = (sql: string): string => (vocabulary.neverFails ? `TRY(${sql})` : sql);
  switch (filter.kind) {
    case 'column':
      return vocabulary.hasColumn(filter.index) ? columnAt(filter.index) : undefined;
    case 'constant':
      return valueSql(filter.value);
    case 'cast':
    case 'try_cast': {
      const type = typeSql(filter.type);
      const cast = vocabulary.neverFails ? 'try_cast' : filter.kind;
      return type && using([filter.operand], ([operand]) => tried(`${cast}(${operand} AS ${type})`));
    }
    case 'compare':
      return using([filter.left, filter.right], (sides) => sides.join(` ${filter.operator} `));
    case 'and':
    case 'or':
      return using(filter.operands, (operands) => operands.join(` ${filter.kind} `) || 'true');
    case 'coalesce':
      return using(filter.operands, (operands) => `coalesce(${operands.join(', ')})`);
    case 'not':
      return using([filter.operand], ([operand]) => `NOT ${operand}`);
    case 'is-null':
      return using([filter.operand], ([operand]) => `${operand} IS NULL`);
    case 'in':
      return using(
        [filter.operand, ...filter.items],
        ([operand, ...items]) => `${operand} IN (${items.join(', ')})`,
      );
    case 'if':
      return using(
        [filter.condition, filter.whenTrue, filter.otherwise],
        (parts) => `if(${parts.join(', ')})`,
      );
    case 'call': {
      if (vocabulary.neverFails && filter.name === 'error') return 'NULL';
      if (!vocabulary.hasCall(filter)) return undefined;
      // Bound anew, a call may get a wider type, and the cast that DuckDB would then add around it could fail.
      const type = vocabulary.neverFails && typeSql(filter.type);
      return using(filter.operands, (operands) => {
        const call = `${quoteName(filter.name)}(${operands.join(', ')})`;
        return tried(type ? `try_cast(${call} AS ${type})` : call);
      });
    }
    case 'opaque':
      return undefined;
  }
}
