import type { DropStmt, IndexStmt } from 'libpg-query';
import { bodiesOf, itemsOf, namesOf, present } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { TEMP_SCHEMA } from '../../built-in.js';
import { isConstraint, type Table } from '../../objects.js';
import { keysOf } from '../../storage.js';
import { skipOrFail, type DdlContext } from '../ddl-context.js';
import { claimName } from '../new-names.js';
import { addIndex } from './define-constraint.js';
import { rebuild } from './table-rows.js';

export async function createIndex(statement: IndexStmt, context: DdlContext): Promise<string> {
  const table = context.names.relation(present(statement.relation));
  context.names.access.requireOwnership(table);
  if (table.kind !== 'table')
    throw new SluiceError(SqlState.wrongObjectType, `cannot create index on relation "${table.name}"`);
  const elements = bodiesOf(statement.indexParams, 'IndexElem');
  if (statement.whereClause ?? statement.nulls_not_distinct ?? elements.some(({ expr }) => expr)) {
    throw unsupported('an index with an expression, WHERE or NULLS NOT DISTINCT');
  }
  const columns = elements.map(({ name }) => name ?? '');
  const indexed = addIndex(
    table,
    statement.unique ? 'unique index' : 'plain index',
    statement.idxname,
    columns,
    context,
  );
  if (claimName(indexed, statement.if_not_exists, context)) await changeIndexes(table, indexed, context);
  return 'CREATE INDEX';
}

export async function dropIndexes(
  { objects = [], missing_ok }: DropStmt,
  context: DdlContext,
): Promise<string> {
  for (const [name, schema] of objects.map((object) => namesOf(itemsOf(object)).reverse())) {
    const { names } = context;
    const schemas =
      schema === undefined
        ? [TEMP_SCHEMA, ...names.searchedSchemas().map(({ oid }) => oid)]
        : [names.object('schema', schema).oid];
    const [found] = schemas
      .flatMap((oid) => names.catalog.all('table').filter((table) => table.schema === oid))
      .flatMap((table) =>
        table.indexes.filter((index) => index.name === name).map((index) => ({ table, index })),
      );
    if (!found) {
      skipOrFail(
        new SluiceError(SqlState.undefinedObject, `index "${name}" does not exist`),
        missing_ok,
        context,
      );
      continue;
    }
    const { table, index } = found;
    names.access.requireOwnership(table);
    if (isConstraint(index)) {
      throw new SluiceError(
        SqlState.dependentObjectsStillExist,
        `cannot drop index ${name} because a constraint on table ${table.name} requires it`,
      );
    }
    await changeIndexes(
      table,
      { ...table, indexes: table.indexes.filter((other) => other !== index) },
      context,
    );
  }
  return 'DROP INDEX';
}

async function changeIndexes(before: Table, after: Table, context: DdlContext): Promise<void> {
  if (keysOf(before).length === keysOf(after).length) context.put(after);
  else await rebuild(before, after, context);
}
