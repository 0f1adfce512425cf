import type { RangeVar, RoleSpec } from 'libpg-query';
import { SluiceError, unsupported } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { Access, denied } from './access.js';
import { DATABASE_NAME, PUBLIC, SYSTEM_SCHEMA, TEMP_SCHEMA } from './built-in.js';
import type { Catalog } from './catalog.js';
import type { ObjectOf, RelationObject, Schema } from './objects.js';

export interface Identity {
  readonly role: number;
  readonly sessionRole: number;
  /** As set, with `$user` and the schemas that do not exist. */
  readonly searchPath: readonly string[];
}

const DATABASE_NAMES = [DATABASE_NAME, 'postgres'];

export function isDatabaseName(name: string): boolean {
  return DATABASE_NAMES.includes(name);
}

/** Finds what the names in a session's statement mean. */
export class Names {
  readonly access: Access;

  constructor(
    readonly catalog: Catalog,
    readonly identity: Identity,
  ) {
    this.access = new Access(catalog, identity.role);
  }

  /** The schemas of the search path that exist and that the role may use. */
  searchedSchemas(): Schema[] {
    const { name: user } = this.access.role;
    // The administrator's name is also that of the system schema, which is not the administrator's own.
    const isOwn = this.catalog.named('schema', user)?.oid !== SYSTEM_SCHEMA;
    const names = this.identity.searchPath.flatMap((name) => (name !== '$user' ? name : isOwn ? user : []));
    return [...new Set(names)]
      .flatMap((name) => this.catalog.named('schema', name) ?? [])
      .filter((schema) => this.access.has('usage', schema));
  }

  findRelation({ catalogname, schemaname, relname = '' }: RangeVar): RelationObject | undefined {
    if (catalogname !== undefined && !isDatabaseName(catalogname)) {
      throw unsupported(`the reference to database "${catalogname}"`);
    }
    if (schemaname !== undefined) {
      const schema = this.findSchema(schemaname);
      if (schema) this.access.require('usage', schema);
      return schema && this.catalog.relationIn(schema.oid, relname);
    }
    const searched = this.searchedSchemas().map(({ oid }) => oid);
    const order = searched.includes(TEMP_SCHEMA) ? searched : [TEMP_SCHEMA, ...searched];
    return order.map((oid) => this.catalog.relationIn(oid, relname)).find((found) => found);
  }

  relation(name: RangeVar): RelationObject {
    const relation = this.findRelation(name);
    if (relation) return relation;
    throw new SluiceError(SqlState.undefinedTable, `relation "${spell(name)}" does not exist`);
  }

  object<Kind extends 'role' | 'schema' | 'server' | 'stream'>(kind: Kind, name = ''): ObjectOf<Kind> {
    const object = this.catalog.named(kind, name);
    if (object) return object;
    const code = kind === 'schema' ? SqlState.invalidSchemaName : SqlState.undefinedObject;
    throw new SluiceError(code, `${kind} "${name}" does not exist`);
  }

  /** A role's oid, or `PUBLIC`. */
  grantee({ roletype, rolename }: RoleSpec): number {
    if (roletype === 'ROLESPEC_PUBLIC') return PUBLIC;
    if (roletype === 'ROLESPEC_SESSION_USER') return this.identity.sessionRole;
    return roletype === 'ROLESPEC_CSTRING' ? this.object('role', rolename).oid : this.identity.role;
  }

  role(spec: RoleSpec): ObjectOf<'role'> {
    const oid = this.grantee(spec);
    return oid === PUBLIC ? this.object('role', 'public') : this.catalog.get('role', oid);
  }

  /** Where a relation of this name is to be made. The role may create there. */
  creationSchema({ schemaname, relpersistence }: RangeVar): Schema {
    const named =
      schemaname === undefined
        ? undefined
        : (this.findSchema(schemaname) ?? this.object('schema', schemaname));
    if (relpersistence === 't' && named && named.oid !== TEMP_SCHEMA) {
      throw new SluiceError(
        SqlState.invalidTableDefinition,
        'cannot create temporary relation in non-temporary schema',
      );
    }
    const schema =
      relpersistence === 't' ? this.catalog.get('schema', TEMP_SCHEMA) : (named ?? this.searchedSchemas()[0]);
    if (!schema)
      throw new SluiceError(SqlState.invalidSchemaName, 'no schema has been selected to create in');
    if (schema.oid === SYSTEM_SCHEMA) throw denied(`permission denied for schema ${schema.name}`);
    this.access.require('create', schema);
    return schema;
  }

  /** Clients read the temporary schema's name from `pg_namespace`, where it has a number. */
  private findSchema(name: string): Schema | undefined {
    return this.catalog.named('schema', /^pg_temp_\d+$/.test(name) ? 'pg_temp' : name);
  }
}

export function spell({ schemaname, relname }: RangeVar): string {
  return schemaname === undefined ? `${relname}` : `${schemaname}.${relname}`;
}

/** A dotted name, as DROP and COMMENT give it. */
export function rangeVarOf(names: readonly string[]): RangeVar {
  return { relname: names.at(-1), schemaname: names.at(-2), catalogname: names.at(-3) };
}
