import type { Node, RangeVar } from 'libpg-query';
import type { Names } from '../catalog/names.js';
import { CATALOG_RELATIONS, CATALOG_SCHEMAS } from './catalog-names.js';
import { referencesOf } from './references.js';

/** Whether the mirror can answer a query alone, and must. It is never given one that names a user's relation. */
export function readsCatalog(query: Node, names: Names): boolean {
  const { relations, catalogFunctions, namesCatalogType, writes } = referencesOf(query);
  if (writes || !relations.every((relation) => isCatalogRelation(relation, names))) return false;
  return relations.length > 0 || catalogFunctions.length > 0 || namesCatalogType;
}

export function catalogRelationsOf(statement: Node, names: Names): RangeVar[] {
  return referencesOf(statement).relations.filter((relation) => isCatalogRelation(relation, names));
}

export function isCatalogRelation(name: RangeVar, names: Names): boolean {
  if (name.schemaname !== undefined) return CATALOG_SCHEMAS.has(name.schemaname);
  const { searchPath } = names.identity;
  if (!CATALOG_RELATIONS.has(name.relname ?? ''))
    return searchPath.includes('information_schema') && !names.findRelation(name);
  // Unless the path says otherwise, the temporary schema is searched first, and pg_catalog next.
  const path = ['pg_temp', 'pg_catalog'].filter((schema) => !searchPath.includes(schema)).concat(searchPath);
  const namesake = names.findRelation(name);
  if (!namesake) return true;
  const schema = names.catalog.get('schema', namesake.schema);
  const spellings = schema.name === names.access.role.name ? ['$user'] : [];
  return path.indexOf('pg_catalog') < path.findIndex((entry) => [schema.name, ...spellings].includes(entry));
}
