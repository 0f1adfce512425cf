import type { Node, RangeVar, ReturningClause } from 'libpg-query';
import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { ForeignRelation, RelationColumn, StoredRelation, TablePrivilege } from '../environment.js';
import { compileCondition, compileExpression } from '../expressions/compile-expression.js';
import type { OutputColumn } from '../query/query.js';
import { NOTHING, combine, visibleRange, type Range, type Visible } from '../query/scope.js';
import { originOf } from '../query/table-range.js';
import { compileTargets } from '../query/targets.js';
import { castSql, usingOnce } from '../sql-pieces.js';
import { assign, settle } from '../types/coerce.js';
import { nullOf } from '../types/literal.js';
import { toText } from '../types/to-text.js';

/** The table that a statement writes. */
export interface Target {
  readonly relation: StoredRelation | ForeignRelation;
  /** Its name within the statement's SQL. */
  readonly alias: string;
  readonly range: Range;
}

/** INSERT, UPDATE or DELETE in DuckDB's SQL. */
export interface Write {
  readonly verb: 'INSERT' | 'UPDATE' | 'DELETE';
  readonly relation: StoredRelation | ForeignRelation;
  /** `storage` is the DuckDB table that takes the change. */
  readonly sql: (storage: string) => string;
  /** The SQL gives a row of text for each row that it writes, instead of their count. */
  readonly givesRows: boolean;
  /** Those of RETURNING, which lead such a row. */
  readonly columns?: readonly OutputColumn[];
  /** Of an UPDATE or DELETE. */
  readonly change?: Change;
}

/** What it takes to update or delete rows that are not in DuckDB. Numbers are positions among the table's columns. */
export interface Change {
  /** They decide which rows change. */
  readonly tested: readonly number[];
  readonly assigned: readonly number[];
  /**
   * The statement as an INSERT into `storage`, of those of `rows` that it changes: their new values, and then their
   * `carried` columns. A DELETE has values only for its RETURNING. No two of `rows` have the same `identity`.
   */
  readonly copySql: (storage: string, rows: string, carried: readonly string[]) => string;
}

export function findTarget(
  name: RangeVar,
  privileges: readonly TablePrivilege[],
  { namespace, compilation }: Context,
): Target {
  const relation = compilation.at(name.location, () => namespace.relation(name, privileges));
  if (relation.kind !== 'stored' && relation.kind !== 'foreign')
    throw unsupported(`changing view "${relation.name}"`);
  const alias = compilation.newName(relation.name);
  return {
    relation,
    alias,
    range: rangeOf(relation, `${alias}.`, name.alias?.aliasname ?? present(name.relname)),
  };
}

export function rangeOf(relation: Target['relation'], qualifier: string, name: string): Range {
  const columns = relation.columns.map(({ name, type }, index) => ({
    name,
    value: { sql: qualifier + columnAt(index), type, origin: originOf(relation, index) },
  }));
  return { name, schema: relation.schema, columns };
}

export function columnIndex({ relation }: Target, name: string | undefined): number {
  const index = relation.columns.findIndex((column) => column.name === name);
  if (index >= 0) return index;
  throw new SluiceError(
    SqlState.undefinedColumn,
    `column "${name}" of relation "${relation.name}" does not exist`,
  );
}

/** The value for a column, from an expression, `DEFAULT` or nothing. */
export function compileStored(node: Node | undefined, column: RelationColumn, context: Context): string {
  if (node && !bodyOf(node, 'SetToDefault')) return assign(compileExpression(node, context), column).sql;
  if (column.sequence) return castSql(`nextval(${quoteText(column.sequence)})`, column.type);
  return column.default
    ? compileStored(column.default, column, { ...context, scope: NOTHING })
    : nullOf(column.type).sql;
}

/** CHECK constraints ride along as one more column, so no stored table depends on a macro or on the compiler. */
export function compileReturning(
  clause: ReturningClause | undefined,
  target: Target,
  outer: Context,
  checked: boolean,
  joined: Visible = NOTHING,
): Pick<Write, 'givesRows' | 'columns'> & { readonly clause: string } {
  const { relation } = target;
  // DuckDB's RETURNING does not always know the table's alias, and never knows another table.
  const range = rangeOf(relation, '', target.range.name);
  const context = { ...outer, scope: { ...combine(visibleRange(range), joined), parent: outer.scope } };
  const targets =
    clause &&
    compileTargets(clause.exprs, context).map(({ name, value }) => ({ name, value: settle(value) }));
  if (targets?.some(({ value }) => joined.columns.some((column) => value.sql.includes(column.value.sql))))
    throw unsupported('RETURNING a column of another table');
  const checks = checked && relation.kind === 'stored' ? relation.checks : [];
  const ownScope = visibleRange({ ...range, name: relation.name });
  const values = [
    ...(targets ?? []).map(({ value }) => usingOnce([value], ([sql = '']) => toText(sql, value.type))),
    ...checks.map(({ name, condition }) => {
      const message = quoteText(
        `new row for relation "${relation.name}" violates check constraint "${name}"`,
      );
      const holds = compileCondition(condition, { ...outer, scope: ownScope }, 'CHECK');
      return `CASE WHEN NOT ${holds} THEN ${raise(SqlState.checkViolation, message)} ELSE '' END`;
    }),
  ];
  return {
    clause: values.length > 0 ? ` RETURNING ${values.join(', ')}` : '',
    givesRows: values.length > 0,
    columns: targets?.map(({ name, value }) => ({ name, type: value.type, origin: value.origin })),
  };
}
