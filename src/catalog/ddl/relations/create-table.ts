import type {
  CreateForeignTableStmt,
  CreateStmt,
  CreateTableAsStmt,
  IntoClause,
  Node,
  TableLikeClause,
} from 'libpg-query';
import { bodiesOf, bodyOf, present } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { isTemporary } from '../../built-in.js';
import type { Table, TableColumn } from '../../objects.js';
import { editOptions } from '../../sources/edit-options.js';
import { createStorageSql } from '../../storage.js';
import type { DdlContext } from '../ddl-context.js';
import { claimName } from '../new-names.js';
import { redefinedBy, registerAgain } from '../redefine.js';
import { addColumn, type AnyTable } from './define-column.js';
import { addConstraint } from './define-constraint.js';
import { newRelation, resultColumns, withColumns } from './new-relation.js';
import { newForeignTable, register, replaceRegistration } from './register.js';
import { assertUsable, insertInto, writingTo } from './table-rows.js';

const ON_COMMIT: Partial<Record<string, Table['onCommit']>> = {
  ONCOMMIT_DROP: 'drop',
  ONCOMMIT_DELETE_ROWS: 'delete rows',
};

export async function createTable(statement: CreateStmt, context: DdlContext): Promise<string> {
  const { relation: rel, oncommit: onCommit, accessMethod, options } = statement;
  await defineTable(newTable({ rel, onCommit, accessMethod, options }, context), statement, context);
  return 'CREATE TABLE';
}

export async function createForeignTable(
  { base, servername, options }: CreateForeignTableStmt,
  context: DdlContext,
): Promise<string> {
  const server = context.names.object('server', servername);
  const table = newForeignTable(
    present(base?.relation),
    server.connector,
    server,
    editOptions({}, options),
    context,
  );
  await defineTable(table, present(base), context);
  return 'CREATE FOREIGN TABLE';
}

export async function createTableAs(statement: CreateTableAsStmt, context: DdlContext): Promise<string> {
  if (statement.objtype === 'OBJECT_MATVIEW')
    throw unsupported('a materialized view', 'Use CREATE TABLE AS.');
  const into = present(statement.into);
  const query = present(statement.query);
  // The query must not find the new table under the name of one that it hides.
  const namespace = context.namespace();
  const blank = newTable(into, context);
  if (!makeWayFor(blank, statement.if_not_exists, context)) return 'CREATE TABLE AS';
  const table = await storeTable(
    withColumns(blank, resultColumns(await context.compile(query, namespace), into.colNames)),
    context,
  );
  if (into.skipData) return 'CREATE TABLE AS';
  return `SELECT ${await context.write(insertInto(table, query), writingTo(table, namespace, context))}`;
}

function newTable(
  { rel, accessMethod = 'heap', options, onCommit = 'ONCOMMIT_NOOP' }: IntoClause,
  context: DdlContext,
): AnyTable {
  if (accessMethod !== 'heap') {
    if (ON_COMMIT[onCommit]) throw unsupported("ON COMMIT for a connector's table");
    const { server, ...own } = editOptions({}, options);
    const borrowed = server === undefined ? undefined : context.names.object('server', server);
    return newForeignTable(present(rel), accessMethod.toLowerCase(), borrowed, own, context);
  }
  if (options) throw unsupported('WITH on a local table', 'Name a connector with USING, before WITH.');
  const table: Table = {
    ...newRelation(present(rel), context),
    kind: 'table',
    generation: 1,
    indexes: [],
    checks: [],
    onCommit: ON_COMMIT[onCommit],
  };
  if (onCommit === 'ONCOMMIT_NOOP' || isTemporary(table)) return table;
  throw new SluiceError(SqlState.invalidTableDefinition, 'ON COMMIT can only be used on temporary tables');
}

async function defineTable(blank: AnyTable, statement: CreateStmt, context: DdlContext): Promise<void> {
  if (statement.inhRelations ?? statement.partspec ?? statement.ofTypename)
    throw unsupported('INHERITS, PARTITION or OF');
  if (!makeWayFor(blank, statement.if_not_exists, context)) return;
  const elements: Node[] = statement.tableElts ?? [];
  let table = blank;
  for (const element of elements) {
    const column = bodyOf(element, 'ColumnDef');
    const like = bodyOf(element, 'TableLikeClause');
    if (column) table = await addColumn(table, column, context);
    if (like) table = withColumns(table, columnsLike(like, context));
  }
  for (const constraint of bodiesOf(elements, 'Constraint'))
    table = addConstraint(table, constraint, context);
  await storeTable(table, context);
}

export function makeWayFor(table: AnyTable, ifNotExists: boolean | undefined, context: DdlContext): boolean {
  if (table.kind === 'foreign' && redefinedBy(table, ifNotExists, context)) return true;
  if (context.statement.replaces) replaceRegistration(table, context);
  return claimName(table, ifNotExists, context);
}

export async function storeTable(defined: AnyTable, context: DdlContext): Promise<AnyTable> {
  const registering = context.redefines ? registerAgain : register;
  const table = defined.kind === 'foreign' ? await registering(defined, context) : defined;
  claimName(table, false, context);
  await assertUsable(table, context);
  if (table.kind === 'table') await context.changeStorage(createStorageSql(table));
  context.put(table);
  return table;
}

function columnsLike(
  { relation, options }: TableLikeClause,
  { names }: DdlContext,
): Omit<TableColumn, 'id'>[] {
  if (options) throw unsupported('LIKE with INCLUDING');
  const model = names.relation(present(relation));
  names.access.require('select', model);
  return model.columns.map(({ name, type, notNull }) => ({ name, type, notNull }));
}
