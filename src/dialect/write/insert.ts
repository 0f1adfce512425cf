import type { InsertStmt, Node } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { RelationColumn, TablePrivilege } from '../environment.js';
import { compileQuery } from '../query/compile-query.js';
import { aliased, selectList } from '../query/query.js';
import { NOTHING } from '../query/scope.js';
import { SetCalls } from '../query/set-calls.js';
import { rowsOfValues, valuesSql } from '../query/values.js';
import { compileWith } from '../query/with.js';
import { assign } from '../types/coerce.js';
import { compileInsertion } from './on-conflict.js';
import {
  columnIndex,
  compileReturning,
  compileStored,
  findTarget,
  type Target,
  type Write,
} from './target.js';

export function compileInsert(insert: InsertStmt, outer: Context): Write {
  const { prefix, context } = compileWith(insert.withClause, outer);
  const updates = insert.onConflictClause?.action === 'ONCONFLICT_UPDATE';
  const privileges: TablePrivilege[] = ['insert'];
  if (updates) privileges.push('update');
  if (updates || insert.returningClause) privileges.push('select');
  const target = findTarget(present(insert.relation), privileges, context);
  const insertion = compileInsertion(
    insert.onConflictClause,
    target,
    compileRows(insert, target, context),
    context,
  );
  const returning = compileReturning(insert.returningClause, target, context, true);
  return {
    ...returning,
    verb: 'INSERT',
    relation: target.relation,
    sql: (storage) => prefix + insertion(storage) + returning.clause,
  };
}

/** A query for the new rows, with a value for each of the table's columns. */
function compileRows(insert: InsertStmt, target: Target, context: Context): string {
  const { columns } = target.relation;
  const select = bodyOf(insert.selectStmt, 'SelectStmt');
  const isPlainValues =
    select?.valuesLists &&
    !select.sortClause &&
    !select.limitCount &&
    !select.limitOffset &&
    !select.withClause;
  if (!insert.selectStmt || isPlainValues) {
    const rows: Node[][] = select?.valuesLists ? rowsOfValues(select.valuesLists) : [[]];
    const sources = sourcePositions(insert, target, rows[0]?.length ?? 0);
    const compileRow = (row: readonly Node[], inner: Context): string[] =>
      columns.map((column, index) => {
        const node = row[sources[index] ?? -1];
        if (node && !bodyOf(node, 'SetToDefault')) assertWritable(column, insert);
        return compileStored(node, column, inner);
      });
    if (rows.length > 1) return `SELECT * FROM (${valuesSql(rows.map((row) => compileRow(row, context)))})`;
    // A single row is a select list to PostgreSQL, so it may call set-returning functions.
    const sets = new SetCalls(context.compilation);
    const values = compileRow(present(rows[0]), {
      ...context,
      scope: { ...NOTHING, sets, parent: context.scope },
    });
    if (sets.followsAggregation)
      throw new SluiceError(SqlState.groupingError, 'aggregate functions are not allowed in VALUES');
    return sets.expand(`SELECT ${selectList(values)}`, '', '', []);
  }

  const query = compileQuery(insert.selectStmt, context);
  const from = aliased(`(${query.sql})`, query.columns, context.compilation);
  const sources = sourcePositions(insert, target, query.columns.length);
  const values = columns.map((column, index) => {
    const position = sources[index] ?? -1;
    const value = query.columns[position]?.open ?? from.columns[position]?.value;
    if (!value) return compileStored(undefined, column, context);
    assertWritable(column, insert);
    return assign(value, column).sql;
  });
  return `SELECT ${selectList(values)} FROM ${from.sql}`;
}

/** For each of the table's columns, which of the `width` given values it takes, or -1. */
function sourcePositions({ cols }: InsertStmt, target: Target, width: number): number[] {
  const { columns } = target.relation;
  const named = bodiesOf(cols, 'ResTarget').map(({ name, indirection }, position, all) => {
    if (indirection) throw unsupported('inserting into a part of a column');
    if (all.findIndex((other) => other.name === name) === position) return columnIndex(target, name);
    throw new SluiceError(SqlState.duplicateColumn, `column "${name}" specified more than once`);
  });
  if (width > (cols ? named : columns).length) {
    throw new SluiceError(SqlState.syntaxError, 'INSERT has more expressions than target columns');
  }
  if (width < named.length)
    throw new SluiceError(SqlState.syntaxError, 'INSERT has more target columns than expressions');
  return columns.map((_, index) => (cols ? named.indexOf(index) : index));
}

function assertWritable({ name, generatedAlways }: RelationColumn, { override }: InsertStmt): void {
  if (override === 'OVERRIDING_USER_VALUE') throw unsupported('OVERRIDING USER VALUE');
  if (!generatedAlways || override === 'OVERRIDING_SYSTEM_VALUE') return;
  throw new SluiceError(SqlState.generatedAlways, `cannot insert a non-DEFAULT value into column "${name}"`, {
    hint: 'Use OVERRIDING SYSTEM VALUE to override.',
  });
}
