import type { CatalogObject, Role, Schema } from './objects.js';

export const DATABASE_NAME = 'sluice';

/** Stands for every role, among grantees and in user mappings. */
export const PUBLIC = 0;
export const EVERY_SCHEMA = 0;

/* Where PostgreSQL has the same object, the oid is PostgreSQL's. */
export const ADMINISTRATOR = 10;
export const PUBLIC_SCHEMA = 2200;
export const READ_ALL_DATA = 6181;
export const WRITE_ALL_DATA = 6182;
/** Each session has its own schema of this oid. */
export const TEMP_SCHEMA = 16_000;
/** Its views take the oids that follow. */
export const SYSTEM_SCHEMA = 16_001;
export const FIRST_USER_OID = 16_384;

export function newRole(oid: number, name: string): Role {
  return {
    kind: 'role',
    oid,
    name,
    superuser: false,
    login: false,
    memberOf: [],
    settings: {},
    defaultGrants: {},
  };
}

function schema(oid: number, name: string, ...privileges: ('usage' | 'create')[]): Schema {
  return { kind: 'schema', oid, name, owner: ADMINISTRATOR, grants: { [PUBLIC]: privileges } };
}

/** Stored at the first start, and changed like any other object from then on. */
export const INITIAL_OBJECTS: readonly CatalogObject[] = [
  { ...newRole(ADMINISTRATOR, 'sluice'), superuser: true, login: true },
  schema(PUBLIC_SCHEMA, 'public', 'usage'),
];

/** Neither stored nor changed. */
export const FIXED_OBJECTS: readonly CatalogObject[] = [
  newRole(READ_ALL_DATA, 'pg_read_all_data'),
  newRole(WRITE_ALL_DATA, 'pg_write_all_data'),
  schema(TEMP_SCHEMA, 'pg_temp', 'usage', 'create'),
  schema(SYSTEM_SCHEMA, 'sluice', 'usage'),
];

export function isFixed(object: CatalogObject): boolean {
  return object.kind === 'system' || FIXED_OBJECTS.some(({ oid }) => oid === object.oid);
}

export function isTemporary(object: CatalogObject): boolean {
  return 'schema' in object && object.schema === TEMP_SCHEMA;
}
