import { EVERY_SCHEMA, PUBLIC } from './built-in.js';
import type { Catalog } from './catalog.js';
import type { CatalogObject } from './objects.js';

/** The oids of all that must exist for the object to. */
export function referencesOf(object: CatalogObject): number[] {
  if (object.kind === 'role') {
    const grantees = Object.values(object.defaultGrants).flatMap(oidsIn);
    return [...object.memberOf, ...grantees];
  }
  const references = [object.owner, ...oidsIn(object.grants)];
  if ('schema' in object) references.push(object.schema);
  if (object.kind === 'server') references.push(...oidsIn(object.mappings));
  if (object.kind === 'foreign' && object.server) references.push(object.server);
  if ('bindings' in object) references.push(...object.bindings.map(({ oid }) => oid));
  return references;
}

export function dependentsOf(catalog: Catalog, oid: number): CatalogObject[] {
  return catalog.objects().filter((object) => object.oid !== oid && referencesOf(object).includes(oid));
}

function oidsIn(byOid: Readonly<Record<number, unknown>>): number[] {
  return Object.keys(byOid)
    .map(Number)
    .filter((oid) => oid !== PUBLIC && oid !== EVERY_SCHEMA);
}
