import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Catalog } from '../catalog.js';
import { isRelation, type CatalogObject, type RelationObject } from '../objects.js';
import { skipOrFail, type DdlContext } from './ddl-context.js';

const MAX_NAME_BYTES = 63;

/** False if the name is taken and the statement said IF NOT EXISTS. */
export function claimName(object: CatalogObject, maySkip: boolean | undefined, context: DdlContext): boolean {
  const { catalog } = context.names;
  const { kind, name } = object;
  if (isRelation(object)) {
    const clash = namesOf(object).find(
      (own, index, all) => isTaken(own, object, catalog) || all.indexOf(own) < index,
    );
    if (clash === undefined) return true;
    skipOrFail(
      new SluiceError(SqlState.duplicateTable, `relation "${clash}" already exists`),
      maySkip,
      context,
    );
    return false;
  }
  if (catalog.namesake(object)) {
    const code = kind === 'schema' ? SqlState.duplicateSchema : SqlState.duplicateObject;
    skipOrFail(new SluiceError(code, `${kind} "${name}" already exists`), maySkip, context);
    return false;
  }
  const reserved = kind === 'role' ? ['public', 'none'] : ['information_schema'];
  if (kind === 'server' || kind === 'stream' || (!name.startsWith('pg_') && !reserved.includes(name)))
    return true;
  throw new SluiceError(SqlState.reservedName, `${kind} name "${name}" is reserved`);
}

/** A name for an index or a constraint, as PostgreSQL would make it up. */
export function chooseName(
  table: RelationObject,
  words: readonly string[],
  suffix: string,
  catalog: Catalog,
): string {
  const checks = table.kind === 'table' ? table.checks.map(({ name }) => name) : [];
  const own = [...namesOf(table), ...checks];
  for (let count = 0; ; count++) {
    const ending = `_${suffix}${count || ''}`;
    const name = shortened([table.name, ...words].join('_'), MAX_NAME_BYTES - ending.length) + ending;
    if (!own.includes(name) && !isTaken(name, table, catalog)) return name;
  }
}

/** PostgreSQL's parser cuts a longer name short, so nobody could refer to it. */
export function shortened(name: string, bytes = MAX_NAME_BYTES): string {
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(bytes)).read);
}

/** Indexes share their names with relations. */
function namesOf(relation: RelationObject): string[] {
  return [relation.name, ...(relation.kind === 'table' ? relation.indexes.map(({ name }) => name) : [])];
}

/** Whether another relation in the same schema, or an index of one, has the name. */
function isTaken(name: string, { schema, oid }: RelationObject, catalog: Catalog): boolean {
  return catalog
    .relations()
    .some((other) => other.schema === schema && other.oid !== oid && namesOf(other).includes(name));
}
