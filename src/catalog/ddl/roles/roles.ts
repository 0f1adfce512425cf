import type { AlterRoleStmt, CreateRoleStmt, DefElem, DropRoleStmt, GrantRoleStmt, Node } from 'libpg-query';
import { bodiesOf, itemsOf, optionText, present } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { createVerifier, parseVerifier } from '../../../types/scram-verifier.js';
import { Access, denied } from '../../access.js';
import { ADMINISTRATOR, newRole } from '../../built-in.js';
import { dependentsOf } from '../../dependencies.js';
import type { Role } from '../../objects.js';
import { ifExists, type DdlContext } from '../ddl-context.js';
import { dependedOn } from '../drop.js';
import { claimName } from '../new-names.js';
import { redefinedBy } from '../redefine.js';

/** Attributes that every role has with this value. */
const FIXED_ATTRIBUTES: Partial<Record<string, string>> = {
  inherit: 'true',
  createdb: 'false',
  createrole: 'false',
  isreplication: 'false',
  bypassrls: 'false',
  connectionlimit: '-1',
  validUntil: 'infinity',
};

export function createRole(
  { role: name = '', stmt_type, options }: CreateRoleStmt,
  context: DdlContext,
): string {
  context.names.access.requireSuperuser('create a role');
  const blank = newRole(context.newOid(), name);
  const old = redefinedBy(blank, false, context);
  if (!old) claimName(blank, false, context);
  const role = { ...(old ?? blank), superuser: false, login: stmt_type === 'ROLESTMT_USER' };
  context.put(role);
  applyOptions(role.oid, options, true, context);
  return 'CREATE ROLE';
}

export function alterRole({ role: spec, options, action }: AlterRoleStmt, context: DdlContext): string {
  const { names } = context;
  const role = names.role(present(spec));
  const isOwnPassword =
    role.oid === names.identity.role &&
    bodiesOf(options, 'DefElem').every(({ defname }) => defname === 'password');
  if (!isOwnPassword) names.access.requireOwnership(role);
  applyOptions(role.oid, options, action !== -1, context);
  return 'ALTER ROLE';
}

export function dropRole({ roles, missing_ok }: DropRoleStmt, context: DdlContext): string {
  for (const spec of bodiesOf(roles, 'RoleSpec')) {
    const role = ifExists(() => context.names.role(spec), missing_ok, context);
    if (!role) continue;
    const { access, identity, catalog } = context.names;
    access.requireOwnership(role);
    if ([ADMINISTRATOR, identity.role, identity.sessionRole].includes(role.oid)) {
      throw new SluiceError(SqlState.objectInUse, `role "${role.name}" is in use and cannot be dropped`);
    }
    for (const member of catalog.all('role')) {
      if (member.memberOf.includes(role.oid)) setMembership(member.oid, role.oid, false, context);
    }
    const dependents = dependentsOf(context.names.catalog, role.oid);
    if (dependents.length > 0) throw dependedOn(`drop role ${role.name}`, dependents);
    context.remove(role);
  }
  return 'DROP ROLE';
}

export function grantRole(
  { granted_roles, grantee_roles, is_grant, opt }: GrantRoleStmt,
  context: DdlContext,
): string {
  const { names } = context;
  names.access.requireSuperuser('grant or revoke a role');
  if (opt) throw unsupported('an option of a role membership');
  for (const { priv_name } of bodiesOf(granted_roles, 'AccessPriv')) {
    for (const member of bodiesOf(grantee_roles, 'RoleSpec')) {
      setMembership(names.role(member).oid, names.object('role', priv_name).oid, is_grant === true, context);
    }
  }
  return is_grant ? 'GRANT ROLE' : 'REVOKE ROLE';
}

function applyOptions(
  oid: number,
  options: readonly Node[] | undefined,
  adds: boolean,
  context: DdlContext,
): void {
  for (const option of bodiesOf(options, 'DefElem')) {
    const listed = bodiesOf(itemsOf(option.arg), 'RoleSpec').map((spec) => context.names.role(spec).oid);
    if (option.defname === 'addroleto') listed.forEach((group) => setMembership(oid, group, adds, context));
    else if (option.defname === 'rolemembers')
      listed.forEach((member) => setMembership(member, oid, adds, context));
    else context.put(withAttribute(context.names.catalog.get('role', oid), option));
  }
}

function withAttribute(role: Role, option: DefElem): Role {
  const { defname = '' } = option;
  const value = optionText(option);
  if (defname === 'password') return { ...role, verifier: verifierOf(value) };
  if (defname === 'superuser' || defname === 'canlogin') {
    if (role.oid === ADMINISTRATOR && value === 'false')
      throw denied('the administrator must stay a superuser who can log in');
    return { ...role, [defname === 'canlogin' ? 'login' : defname]: value === 'true' };
  }
  if (FIXED_ATTRIBUTES[defname] === value) return role;
  throw unsupported(`the role attribute ${defname.toUpperCase()}`);
}

/** psql's `\password` sends a verifier, so that the password never travels. */
function verifierOf(password: string | undefined): string | undefined {
  if (!password) return undefined;
  if (/^md5[0-9a-f]{32}$/.test(password)) throw unsupported('an MD5 password');
  return parseVerifier(password) ? password : createVerifier(password);
}

function setMembership(oid: number, group: number, isMember: boolean, context: DdlContext): void {
  const { catalog, access } = context.names;
  const member = catalog.get('role', oid);
  access.requireOwnership(member);
  if (isMember && new Access(catalog, group).isMemberOf(oid)) {
    throw new SluiceError(
      SqlState.invalidGrantOperation,
      `role "${member.name}" would be a member of itself`,
    );
  }
  const others = member.memberOf.filter((other) => other !== group);
  context.put({ ...member, memberOf: isMember ? [...others, group] : others });
}
