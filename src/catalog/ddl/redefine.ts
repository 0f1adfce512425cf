import { isDeepStrictEqual } from 'node:util';
import { FIRST_USER_OID } from '../built-in.js';
import type { CatalogObject, ForeignTable, RelationObject } from '../objects.js';
import type { DdlContext } from './ddl-context.js';

/*
 * An init file says how things are to be. Its CREATE of what exists changes that in place, so that grants, views and
 * streams go on referring to it.
 */

/** What a CREATE of this object is to change, if anything. */
export function redefinedBy<Defined extends CatalogObject>(
  object: Defined,
  ifNotExists: boolean | undefined,
  { redefines, names }: DdlContext,
): Defined | undefined {
  const old = redefines && !ifNotExists ? names.catalog.namesake(object) : undefined;
  if (old?.kind !== object.kind || old.oid < FIRST_USER_OID || connectorOf(old) !== connectorOf(object))
    return undefined;
  names.access.requireOwnership(old);
  return old as Defined;
}

/** Columns that were inferred stay while the options do, so a restart does not depend on the source. */
export function asRegistered(
  old: ForeignTable,
  { server, options, columns, registered }: ForeignTable,
): ForeignTable {
  const isSame = old.server === server && isDeepStrictEqual(old.options, options);
  if (isSame) return { ...old, columns: columns.length > 0 ? columns : old.columns };
  return { ...old, server, options, columns, registered };
}

/** A column that keeps its name keeps its id, by which views know it, and its comment. */
export function withIdsOf<Relation extends RelationObject>(
  old: RelationObject,
  relation: Relation,
): Relation {
  let { lastColumnId } = old;
  const columns = relation.columns.map((column) => {
    const namesake = old.columns.find(({ name }) => name === column.name);
    return { ...column, id: namesake?.id ?? ++lastColumnId, comment: namesake?.comment };
  });
  return { ...relation, columns, lastColumnId };
}

function connectorOf(object: CatalogObject): string | undefined {
  return 'connector' in object ? object.connector : undefined;
}
