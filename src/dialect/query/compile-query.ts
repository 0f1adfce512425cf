import type { Node, SelectStmt } from 'libpg-query';
import { unsupported } from '../../errors/sluice-error.js';
import { bodiesOf, bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileEnding } from './limit.js';
import { compileSortKeys } from './order.js';
import { aliased, type Query } from './query.js';
import { compileSelect } from './select.js';
import { compileSetOperation } from './set-operation.js';
import { compileValues } from './values.js';
import { compileWith } from './with.js';

export function compileQuery(node: Node, context: Context): Query {
  const select = bodyOf(node, 'SelectStmt');
  if (!select) throw unsupported('a data-modifying statement inside another statement');
  return compileSelectStatement(select, context);
}

export function compileSelectStatement(select: SelectStmt, outer: Context): Query {
  assertNeedsNoLock(select, outer);
  if (select.intoClause) throw unsupported('SELECT INTO inside another statement');
  const { prefix, context } = compileWith(select.withClause, outer);
  const isPlain = !select.valuesLists && !select.larg;
  const { sql, columns } = isPlain ? compileSelect(select, context) : compileCompound(select, context);
  return { sql: prefix + sql, columns };
}

/** A lock that ends with its statement changes no answer, unless the statement asks after the locks of others. */
function assertNeedsNoLock({ lockingClause }: SelectStmt, { compilation }: Context): void {
  const locks = bodiesOf(lockingClause, 'LockingClause');
  if (locks.some(({ waitPolicy }) => waitPolicy !== 'LockWaitBlock'))
    throw unsupported('NOWAIT or SKIP LOCKED');
  if (locks.length === 0 || !compilation.environment.session.isInBlock) return;
  throw unsupported(
    'FOR UPDATE or FOR SHARE in a transaction block',
    'Rows are not locked. Of two REPEATABLE READ transactions that change the same row, one fails.',
  );
}

/** VALUES or a set operation, whose ORDER BY sees the result's columns alone. */
function compileCompound(select: SelectStmt, context: Context): Query {
  const query = select.valuesLists
    ? compileValues(select.valuesLists, context)
    : compileSetOperation(select, context);
  const { sql, columns } = aliased(`(${query.sql})`, query.columns, context.compilation);
  const scope = { ranges: [], columns, parent: context.scope };
  const order = compileSortKeys(select.sortClause, { ...context, scope }, columns);
  return { sql: `SELECT * FROM ${sql}${compileEnding(select, order, context)}`, columns: query.columns };
}
