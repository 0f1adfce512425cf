import type { AlterDefaultPrivilegesStmt, GrantStmt, Node, ObjectType } from 'libpg-query';
import { bodiesOf, itemsOf, namesOf, present } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { denied } from '../../access.js';
import { EVERY_SCHEMA } from '../../built-in.js';
import { isDatabaseName } from '../../names.js';
import type { Grants, OwnedObject, Privilege } from '../../objects.js';
import type { DdlContext } from '../ddl-context.js';
import { commandNoun, findObject } from '../object-type.js';
import { withPrivileges } from './grant-list.js';

const PRIVILEGES: Partial<Record<ObjectType, readonly Privilege[]>> = {
  OBJECT_TABLE: ['select', 'insert', 'update', 'delete', 'truncate'],
  OBJECT_SCHEMA: ['usage', 'create'],
  OBJECT_FOREIGN_SERVER: ['usage'],
};

export function grant(statement: GrantStmt, context: DdlContext): string {
  if (!changesNothing(statement)) {
    const change = changeOf(statement, context);
    for (const object of objectsOf(statement, context)) {
      context.names.access.requireOwnership(object);
      context.put({ ...object, grants: change(object.grants) });
    }
  }
  return statement.is_grant ? 'GRANT' : 'REVOKE';
}

export function alterDefaultPrivileges(
  { options, action }: AlterDefaultPrivilegesStmt,
  context: DdlContext,
): string {
  const { names } = context;
  const listed = (name: string): Node[] =>
    itemsOf(bodiesOf(options, 'DefElem').find(({ defname }) => defname === name)?.arg);
  const schemas = namesOf(listed('schemas')).map((name) => names.object('schema', name).oid);
  const roles = bodiesOf(listed('roles'), 'RoleSpec').map((spec) => names.role(spec));
  if (action?.objtype === 'OBJECT_SCHEMA') throw unsupported('ALTER DEFAULT PRIVILEGES on schemas');
  if (action?.objtype !== 'OBJECT_TABLE') return 'ALTER DEFAULT PRIVILEGES';

  const change = changeOf(action, context);
  for (const role of roles.length > 0 ? roles : [names.access.role]) {
    if (!names.access.actsAs(role.oid)) throw denied('permission denied to change default privileges');
    const defaultGrants = { ...role.defaultGrants };
    for (const schema of schemas.length > 0 ? schemas : [EVERY_SCHEMA])
      defaultGrants[schema] = change(defaultGrants[schema] ?? {});
    context.put({ ...role, defaultGrants });
  }
  return 'ALTER DEFAULT PRIVILEGES';
}

/** The usual recipes grant these. Every login has them already, or there is no object of the kind. */
function changesNothing({ objtype, targtype, is_grant, objects, privileges }: GrantStmt): boolean {
  if (targtype === 'ACL_TARGET_ALL_IN_SCHEMA') return objtype !== 'OBJECT_TABLE';
  if (objtype !== 'OBJECT_DATABASE' || !is_grant || !namesOf(objects).every(isDatabaseName)) return false;
  return (
    privileges !== undefined &&
    bodiesOf(privileges, 'AccessPriv').every(({ priv_name }) => priv_name !== 'create')
  );
}

function changeOf(
  { objtype, is_grant, grant_option, privileges, grantees }: GrantStmt,
  { names }: DdlContext,
): (grants: Grants) => Grants {
  const possible = PRIVILEGES[present(objtype)];
  const noun = commandNoun(objtype).toLowerCase();
  if (!possible) throw unsupported(`this privilege on a ${noun}`);
  if (grant_option) throw unsupported('GRANT OPTION');
  const named = bodiesOf(privileges, 'AccessPriv').map(({ priv_name, cols }) => {
    if (cols) throw unsupported('a privilege on columns', 'Grant it on a view of those columns.');
    const privilege = possible.find((candidate) => candidate === priv_name);
    if (privilege) return privilege;
    throw new SluiceError(
      SqlState.invalidGrantOperation,
      `invalid privilege type ${priv_name?.toUpperCase()} for ${noun}`,
    );
  });
  const oids = bodiesOf(grantees, 'RoleSpec').map((spec) => names.grantee(spec));
  return (grants) =>
    withPrivileges(grants, oids, privileges ? [...new Set(named)] : possible, is_grant === true);
}

function objectsOf({ objtype, targtype, objects = [] }: GrantStmt, context: DdlContext): OwnedObject[] {
  if (targtype !== 'ACL_TARGET_ALL_IN_SCHEMA')
    return objects.map((name) => findObject(objtype, name, context) as OwnedObject);
  const { names } = context;
  const schemas = namesOf(objects).map((name) => names.object('schema', name).oid);
  return names.catalog.relations().filter(({ schema }) => schemas.includes(schema));
}
