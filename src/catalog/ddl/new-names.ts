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
    const taken = namesIn(catalog, object.schema, object.oid);
    const clash = namesOf(object).find((own, index, all) => taken.has(own) || all.indexOf(own) < index);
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
  const taken = new Set([...namesIn(catalog, table.schema, table.oid), ...namesOf(table), ...checks]);
  for (let count = 0; ; count++) {
    const ending = `_${suffix}${count || ''}`;
    const name = shortened([table.name, ...words].join('_'), MAX_NAME_BYTES - ending.length) + ending;
    if (!taken.has(name)) return name;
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

function namesIn(catalog: Catalog, schema: number, except: number): Set<string> {
  return new Set(
    catalog
      .relations()
      .flatMap((other) => (other.schema === schema && other.oid !== except ? namesOf(other) : [])),
  );
}
