import type { AlterOwnerStmt, DropOwnedStmt, Node, ReassignOwnedStmt, RoleSpec } from 'libpg-query';
import { bodiesOf, present } from '../../../dialect/ast.js';
import { denied } from '../../access.js';
import { ADMINISTRATOR } from '../../built-in.js';
import { dependentsOf } from '../../dependencies.js';
import type { CatalogObject, OwnedObject } from '../../objects.js';
import type { DdlContext } from '../ddl-context.js';
import { dropObjects } from '../drop.js';
import { commandNoun, findObject } from '../object-type.js';
import { without } from './grant-list.js';

export function alterOwner({ objectType, object, newowner }: AlterOwnerStmt, context: DdlContext): string {
  changeOwner(findObject(objectType, object, context) as OwnedObject, present(newowner), context);
  return `ALTER ${commandNoun(objectType)}`;
}

export function changeOwner(object: OwnedObject, spec: RoleSpec, context: DdlContext): void {
  const { access } = context.names;
  const owner = context.names.role(spec);
  access.requireOwnership(object);
  if (!access.actsAs(owner.oid)) throw denied(`must be member of role "${owner.name}"`);
  context.put({ ...object, owner: owner.oid });
}

export function reassignOwned({ roles, newrole }: ReassignOwnedStmt, context: DdlContext): string {
  for (const object of ownedBy(oidsOf(roles, context), context))
    changeOwner(object, present(newrole), context);
  return 'REASSIGN OWNED';
}

export async function dropOwned({ roles, behavior }: DropOwnedStmt, context: DdlContext): Promise<string> {
  const oids = oidsOf(roles, context);
  await dropObjects(ownedBy(oids, context), behavior === 'DROP_CASCADE', context);
  for (const oid of oids) {
    for (const object of dependentsOf(context.names.catalog, oid)) context.put(withoutGrantee(object, oid));
  }
  return 'DROP OWNED';
}

function oidsOf(roles: readonly Node[] | undefined, { names }: DdlContext): number[] {
  names.access.requireSuperuser('drop or reassign what a role owns');
  const oids = bodiesOf(roles, 'RoleSpec').map((spec) => names.role(spec).oid);
  if (oids.includes(ADMINISTRATOR)) throw denied('the system needs what the administrator owns');
  return oids;
}

function ownedBy(roles: readonly number[], { names }: DdlContext): OwnedObject[] {
  return names.catalog
    .objects()
    .filter((object): object is OwnedObject => object.kind !== 'role' && roles.includes(object.owner));
}

function withoutGrantee(object: CatalogObject, oid: number): CatalogObject {
  if (object.kind === 'role') {
    const entries = Object.entries(object.defaultGrants).map(
      ([schema, grants]) => [schema, without(grants, oid)] as const,
    );
    return { ...object, defaultGrants: Object.fromEntries(entries) };
  }
  const grants = without(object.grants, oid);
  return object.kind === 'server'
    ? { ...object, grants, mappings: without(object.mappings, oid) }
    : { ...object, grants };
}
