import { createHash } from 'node:crypto';
import { FIRST_USER_OID } from '../built-in.js';
import type { CatalogObject, ForeignTable, RelationObject } from '../objects.js';
import { shownOptions } from '../sources/option-rights.js';
import type { DdlContext } from './ddl-context.js';
import { register } from './relations/register.js';

const DIGEST_LENGTH = 22;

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

/**
 * The table's registration, in place of the old one if there is one. While its columns are declared as before, or inferred
 * under the same options, they stay as they have become. So a restart does not depend on the source.
 */
export async function registerAgain(table: ForeignTable, context: DdlContext): Promise<ForeignTable> {
  const { connector, server, options, columns } = table;
  const old = redefinedBy(table, false, context);
  const origin = digestOf(
    columns.length > 0 ? columns : [server, shownOptions(context.connectors.get(connector), options)],
  );
  if (old?.applied?.built?.[0] === origin) return register({ ...old, server, options }, context);
  const applied = { ...old?.applied, built: [origin] };
  const registered = await register({ ...(old ?? table), server, options, columns, applied }, context);
  return old ? withIdsOf(old, registered) : registered;
}

export function digestOf(definition: unknown): string {
  return createHash('sha256').update(JSON.stringify(definition)).digest('base64url').slice(0, DIGEST_LENGTH);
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
