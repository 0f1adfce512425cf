import type { Alias } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { namesOf, present } from '../ast.js';
import type { Compilation } from '../compilation.js';
import type { Expression, Origin } from '../expression.js';
import { settle } from '../types/coerce.js';
import type { ExpressionType } from '../types/expression-type.js';
import type { ScopeColumn } from './scope.js';

export interface OutputColumn {
  readonly name: string;
  readonly type: ExpressionType;
  /** The literal or parameter in this place, if its type is still open to an enclosing UNION or INSERT. */
  readonly open?: Expression;
  readonly origin?: Origin;
}

/** A query in DuckDB's SQL, whose columns go by position. With no columns, it has a dummy one. */
export interface Query {
  readonly sql: string;
  readonly columns: readonly OutputColumn[];
}

export function selectList(values: readonly string[]): string {
  return (values.length > 0 ? values : ['true'])
    .map((sql, index) => `${sql} AS ${columnAt(index)}`)
    .join(', ');
}

/** Gives a relation and its columns names of their own, for use in FROM. A column keeps its name through `SELECT *`. */
export function aliased(
  relation: string,
  columns: readonly OutputColumn[],
  compilation: Compilation,
  label = 'subquery',
): { sql: string; columns: ScopeColumn[] } {
  const table = compilation.newName(label);
  const names = columns.map(({ name }) => compilation.newName(name));
  return {
    sql: `${relation} AS ${table}${names.length > 0 ? `(${names.join(', ')})` : ''}`,
    columns: columns.map(({ name, type, origin }, index) => ({
      name,
      value: { sql: present(names[index]), type, origin },
    })),
  };
}

/** The query with each column replaced by `convert` of it. */
export function mapColumns(
  query: Query,
  compilation: Compilation,
  convert: (value: Expression, index: number) => Expression,
): Query {
  const from = aliased(`(${query.sql})`, query.columns, compilation);
  const given = from.columns.map(({ value }, index) => query.columns[index]?.open ?? value);
  const values = given.map(convert);
  const columns = from.columns.map(({ name, value }, index) => ({
    name,
    type: (values[index] ?? value).type,
  }));
  const isSame = values.every(({ sql }, index) => sql === from.columns[index]?.value.sql);
  return {
    sql: isSame ? query.sql : `SELECT ${selectList(values.map(({ sql }) => sql))} FROM ${from.sql}`,
    columns,
  };
}

/** The query with every open type made text. */
export function settled({ sql, columns }: Query): Query {
  return {
    sql,
    columns: columns.map(({ name, type, open, origin }) => ({
      name,
      type: open ? settle(open).type : type,
      origin,
    })),
  };
}

/** The columns under the names of `AS t(a, b)`. */
export function renamed<Column extends { readonly name: string }>(
  columns: readonly Column[],
  alias: Alias | undefined,
): Column[] {
  const names = namesOf(alias?.colnames);
  if (names.length > columns.length) {
    throw new SluiceError(
      SqlState.invalidColumnReference,
      `table "${alias?.aliasname}" has ${columns.length} columns available but ${names.length} columns specified`,
    );
  }
  return columns.map((column, index) => ({ ...column, name: names[index] ?? column.name }));
}
