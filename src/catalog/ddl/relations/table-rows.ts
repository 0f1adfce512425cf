import type { Node, RangeVar } from 'libpg-query';
import type { Namespace } from '../../../dialect/environment.js';
import { unsupported } from '../../../errors/sluice-error.js';
import type { RelationObject, Table } from '../../objects.js';
import { createStorageSql, dropStorageSql } from '../../storage.js';
import type { DdlContext } from '../ddl-context.js';
import type { AnyTable } from './define-column.js';

/*
 * DDL moves rows by ordinary statements, so that they are converted and checked as any others are.
 */

/** A namespace in which a statement writes `target`, whatever it calls it, and reads from `others`. */
export function writingTo(target: RelationObject, others: Namespace, context: DdlContext): Namespace {
  const relation = context.namespace().relationOf(target);
  return {
    tableFunction: (name) => others.tableFunction(name),
    relation: (name, privileges) =>
      privileges[0] === 'select' ? others.relation(name, privileges) : relation,
  };
}

/** Without a query, it inserts the defaults. */
export function insertInto(table: RelationObject, query?: Node, columns?: readonly string[]): Node {
  return {
    InsertStmt: {
      relation: nameOf(table),
      cols: columns?.map((name) => ({ ResTarget: { name } })),
      selectStmt: query,
      override: 'OVERRIDING_SYSTEM_VALUE',
    },
  };
}

/** Fails for a default or a check that does not fit the columns. */
export async function assertUsable(table: AnyTable, context: DdlContext): Promise<void> {
  if (table.columns.length === 0) throw unsupported('a table without columns');
  await context.compile(insertInto(table), writingTo(table, context.namespace(), context));
}

/**
 * Moves the rows into new storage, which DuckDB can always do within a transaction, unlike most of ALTER TABLE.
 * `conversions` gives, by column id, values other than the old ones.
 */
export async function rebuild(
  before: Table,
  changed: Table,
  context: DdlContext,
  conversions = new Map<number, Node>(),
): Promise<void> {
  const after = { ...changed, generation: before.generation + 1 };
  const copied = after.columns.flatMap(({ id, name }) => {
    const old = before.columns.find((column) => column.id === id);
    const val = conversions.get(id) ?? (old && { ColumnRef: { fields: [{ String: { sval: old.name } }] } });
    return val ? { name, target: { ResTarget: { val } } } : [];
  });
  const query: Node = {
    SelectStmt: {
      targetList: copied.map(({ target }) => target),
      fromClause: [{ RangeVar: nameOf(before) }],
      op: 'SETOP_NONE',
    },
  };
  const source = context.namespace().relationOf(before);
  await context.changeStorage(createStorageSql(after), before);
  context.put(after);
  const insert = insertInto(
    after,
    query,
    copied.map(({ name }) => name),
  );
  await context.write(
    insert,
    writingTo(after, { relation: () => source, tableFunction: () => undefined }, context),
  );
  await context.changeStorage(dropStorageSql(before, after));
}

/** Which schema does not matter to these namespaces. Without one, the name could be taken for a system catalog's. */
function nameOf({ name }: RelationObject): RangeVar {
  return { schemaname: 'public', relname: name };
}
