import type { DeleteStmt, Node, UpdateStmt } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { descendants, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileFrom } from '../query/from.js';
import { combine, visibleRange } from '../query/scope.js';
import { compileClause } from '../query/select.js';
import { compileWith } from '../query/with.js';
import { asOuterColumn } from '../sql-pieces.js';
import { compileAssignments, setList } from './assignments.js';
import { compileReturning, findTarget, type Change, type Write } from './target.js';

export function compileUpdate(update: UpdateStmt, context: Context): Write {
  return compileChange('UPDATE', update, update.fromClause, update.targetList, context);
}

export function compileDelete(statement: DeleteStmt, context: Context): Write {
  return compileChange('DELETE', statement, statement.usingClause, [], context);
}

function compileChange(
  verb: 'UPDATE' | 'DELETE',
  statement: UpdateStmt | DeleteStmt,
  others: readonly Node[] | undefined,
  targetList: readonly Node[] | undefined,
  outer: Context,
): Write {
  const { prefix, context } = compileWith(statement.withClause, outer);
  const isUpdate = verb === 'UPDATE';
  const privilege = isUpdate ? 'update' : 'delete';
  const readsColumns = !descendants(statement, 'ColumnRef').next().done;
  const target = findTarget(
    present(statement.relation),
    readsColumns ? [privilege, 'select'] : [privilege],
    context,
  );
  const { relation, alias, range } = target;
  if (relation.kind === 'stored') context.compilation.reads.add(relation.oid);

  const { sql: from, visible } = compileFrom(others, context);
  const inner = { ...context, scope: { ...combine(visibleRange(range), visible), parent: context.scope } };
  const where = compileClause('WHERE', statement.whereClause, inner);
  const assignments = compileAssignments(targetList, target, inner);
  const returning = compileReturning(statement.returningClause, target, context, isUpdate, visible);

  /** A row changes once, however many others it joins. DuckDB's own statements would count it for each. */
  const select = (values: readonly string[], rows: string, identity: string): string =>
    `SELECT ${from && `DISTINCT ON (${alias}.${identity}) `}${values.join(', ')} FROM ${rows} AS ${alias}${from && `, ${from}`}${where}`;

  const copySql: Change['copySql'] = (storage, rows, carried) => {
    const old = (name: string): string => `${alias}.${name}`;
    const values = relation.columns.map(
      (_, index) => assignments.get(index) ?? (isUpdate || returning.columns ? old(columnAt(index)) : 'NULL'),
    );
    return `${prefix}INSERT INTO ${storage} ${select([...values, ...carried.map(old)], rows, 'identity')}${returning.clause}`;
  };

  const changeSql = (storage: string): string => {
    const head = `${isUpdate ? 'UPDATE' : 'DELETE FROM'} ${storage} AS`;
    if (!from) return `${head} ${alias}${isUpdate ? ` SET ${setList(assignments)}` : ''}${where}`;
    const values = Array.from(assignments, ([index, sql]) => `${sql} AS new${index}`);
    const joined = `(${select([`${alias}.rowid AS place`, ...values], storage, 'rowid')}) AS joined`;
    const taken = new Map(Array.from(assignments.keys(), (index) => [index, `joined.new${index}`]));
    return `${head} changed ${isUpdate ? `SET ${setList(taken)} FROM` : 'USING'} ${joined} WHERE changed.rowid = joined.place`;
  };

  const tested = range.columns.flatMap(({ value }, index) =>
    [value.sql, asOuterColumn(value.sql)].some((sql) => new RegExp(`${sql}\\b`).test(from + where))
      ? index
      : [],
  );
  return {
    ...returning,
    verb,
    relation,
    change: { tested, assigned: [...assignments.keys()], copySql },
    sql: (storage) => prefix + changeSql(storage) + returning.clause,
  };
}
