import type { DeleteStmt, Node, UpdateStmt } from 'libpg-query';
import { unsupported } from '../../errors/sluice-error.js';
import { descendants, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileFrom } from '../query/from.js';
import { combine, visibleRange } from '../query/scope.js';
import { compileClause } from '../query/select.js';
import { compileWith } from '../query/with.js';
import { asOuterColumn } from '../sql-pieces.js';
import { compileAssignments } from './assignments.js';
import { compileReturning, findTarget, type Target, type Write } from './target.js';

export function compileUpdate(update: UpdateStmt, context: Context): Write {
  return compileChange('UPDATE', update, update.fromClause, context, (target, from, inner) => {
    const assignments = compileAssignments(update.targetList, target, inner);
    return ` SET ${assignments}${from && ` FROM ${from}`}`;
  });
}

export function compileDelete(statement: DeleteStmt, context: Context): Write {
  return compileChange(
    'DELETE',
    statement,
    statement.usingClause,
    context,
    (_, from) => from && ` USING ${from}`,
  );
}

function compileChange(
  verb: 'UPDATE' | 'DELETE',
  statement: UpdateStmt | DeleteStmt,
  others: readonly Node[] | undefined,
  outer: Context,
  compileMiddle: (target: Target, from: string, context: Context) => string,
): Write {
  const { prefix, context } = compileWith(statement.withClause, outer);
  const privilege = verb === 'UPDATE' ? 'update' : 'delete';
  const readsColumns = !descendants(statement, 'ColumnRef').next().done;
  const target = findTarget(
    present(statement.relation),
    readsColumns ? [privilege, 'select'] : [privilege],
    context,
  );
  const { relation, alias, range } = target;
  if (relation.kind === 'stored') context.compilation.reads.add(relation.oid);
  else if (verb === 'UPDATE')
    throw unsupported(
      "UPDATE on a connector's table",
      'INSERT the new rows and DELETE the old ones in one transaction.',
    );
  else if (statement.returningClause)
    throw unsupported("DELETE ... RETURNING on a connector's table", 'SELECT the rows first.');

  const from = compileFrom(others, context);
  const inner = {
    ...context,
    scope: { ...combine(visibleRange(range), from.visible), parent: context.scope },
  };
  const where = compileClause('WHERE', statement.whereClause, inner);
  const middle = compileMiddle(target, from.sql, inner);
  const returning = compileReturning(
    statement.returningClause,
    target,
    context,
    verb === 'UPDATE',
    from.visible,
  );
  const head = verb === 'UPDATE' ? 'UPDATE' : 'DELETE FROM';
  return {
    ...returning,
    verb,
    relation,
    tested: range.columns.flatMap(({ value }, index) =>
      [value.sql, asOuterColumn(value.sql)].some((sql) => new RegExp(`${sql}\\b`).test(middle + where))
        ? index
        : [],
    ),
    sql: (storage) => `${prefix}${head} ${storage} AS ${alias}${middle}${where}${returning.clause}`,
  };
}
