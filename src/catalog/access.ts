import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { PUBLIC, READ_ALL_DATA, WRITE_ALL_DATA, isFixed } from './built-in.js';
import type { Catalog } from './catalog.js';
import {
  isRelation,
  nounOf,
  type CatalogObject,
  type OwnedObject,
  type Privilege,
  type Role,
} from './objects.js';

/** What one role may do. */
export class Access {
  readonly role: Role;
  /** The role itself, and all that it is a member of, however indirectly. */
  private readonly roles = new Set<number>();

  constructor(catalog: Catalog, role: number) {
    this.role = catalog.get('role', role);
    this.roles.add(role);
    for (const oid of this.roles)
      catalog.get('role', oid).memberOf.forEach((parent) => this.roles.add(parent));
  }

  isMemberOf(role: number): boolean {
    return this.roles.has(role);
  }

  actsAs(role: number): boolean {
    return this.role.superuser || this.roles.has(role);
  }

  has(privilege: Privilege, object: OwnedObject): boolean {
    if (this.actsAs(object.owner)) return true;
    if ([PUBLIC, ...this.roles].some((grantee) => object.grants[grantee]?.includes(privilege))) return true;
    const reads = this.roles.has(READ_ALL_DATA);
    const writes = this.roles.has(WRITE_ALL_DATA);
    if (object.kind === 'schema') return privilege === 'usage' && (reads || writes);
    return isRelation(object) && (privilege === 'select' ? reads : writes && privilege !== 'truncate');
  }

  require(privilege: Privilege, object: OwnedObject): void {
    if (this.has(privilege, object)) return;
    const noun = object.kind === 'server' ? 'foreign server' : nounOf(object);
    throw denied(`permission denied for ${noun} ${object.name}`);
  }

  /** For changing or dropping the object. A role has no owner but the administrator. */
  requireOwnership(object: CatalogObject): void {
    if (isFixed(object)) throw denied(`permission denied: "${object.name}" is a system ${nounOf(object)}`);
    if (object.kind === 'role') return this.requireSuperuser(`change role "${object.name}"`);
    if (!this.actsAs(object.owner)) throw denied(`must be owner of ${nounOf(object)} ${object.name}`);
  }

  requireSuperuser(action: string, hint?: string): void {
    if (!this.role.superuser) throw denied(`permission denied: only an administrator may ${action}`, hint);
  }
}

export function denied(message: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.insufficientPrivilege, message, { hint });
}
