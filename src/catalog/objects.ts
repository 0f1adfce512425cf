import type { Column } from '../connectors/api/column.js';
import type { RawOptions } from '../connectors/api/parse-options.js';
import type { TablePrivilege } from '../dialect/environment.js';

/*
 * What the catalog holds. These objects are stored as JSON, so their shape is part of the data directory's format.
 * They are never changed in place: a new version is a new object.
 */

export type Privilege = TablePrivilege | 'usage' | 'create';

/** By the grantee's oid, or `PUBLIC`. */
export type Grants = Readonly<Record<number, readonly Privilege[]>>;

interface Named {
  readonly oid: number;
  readonly name: string;
  readonly comment?: string;
}

interface Owned extends Named {
  readonly owner: number;
  readonly grants: Grants;
}

export interface Role extends Named {
  readonly kind: 'role';
  readonly superuser: boolean;
  readonly login: boolean;
  /** Secret. */
  readonly verifier?: string;
  readonly memberOf: readonly number[];
  /** Settings that its sessions start with. */
  readonly settings: Readonly<Record<string, string>>;
  /** What others get on the tables and views that it creates, by the schema's oid, or `EVERY_SCHEMA`. */
  readonly defaultGrants: Readonly<Record<number, Grants>>;
}

export interface Schema extends Owned {
  readonly kind: 'schema';
}

export interface Server extends Owned {
  readonly kind: 'server';
  readonly connector: string;
  /** May hold secrets, as may the mappings. */
  readonly options: RawOptions;
  /** By the role's oid, or `PUBLIC`. */
  readonly mappings: Readonly<Record<number, RawOptions>>;
}

export interface TableColumn extends Column {
  /** Stays the same when the column is renamed, or others are dropped. */
  readonly id: number;
  readonly notNull?: boolean;
  /** An expression in SQL. */
  readonly default?: string;
  /** The column counts up by itself. */
  readonly counter?: 'serial' | 'by default' | 'always';
  /** As they were given for an identity column. */
  readonly counterStart?: string;
  readonly counterStep?: string;
  readonly comment?: string;
}

interface RelationBase extends Owned {
  readonly schema: number;
  readonly columns: readonly TableColumn[];
  /** The highest id that a column has had. */
  readonly lastColumnId: number;
}

interface TableBase extends RelationBase {
  readonly applied?: Applied;
}

/** A digest of each statement by which init files have given a table its shape, and its rows, in order. */
export interface Applied {
  readonly built?: readonly string[];
  readonly filled?: readonly string[];
}

/** Rows kept in DuckDB. */
export interface Table extends TableBase {
  readonly kind: 'table';
  /** Counts the times that its storage was built. */
  readonly generation: number;
  readonly indexes: readonly Index[];
  readonly checks: readonly Check[];
  readonly onCommit?: 'drop' | 'delete rows';
}

export interface Index {
  readonly name: string;
  /** The first two are constraints. A plain index is recorded, and not built. */
  readonly role: 'primary key' | 'unique constraint' | 'unique index' | 'plain index';
  /** Column ids. */
  readonly columns: readonly number[];
}

export function isConstraint({ role }: Index): boolean {
  return role === 'primary key' || role === 'unique constraint';
}

export interface Check {
  readonly name: string;
  /** An expression in SQL. */
  readonly condition: string;
}

/** Rows kept at a connector's source. */
export interface ForeignTable extends TableBase {
  readonly kind: 'foreign';
  readonly connector: string;
  readonly server?: number;
  /** May hold secrets. */
  readonly options: RawOptions;
  /** In milliseconds since 1970. */
  readonly registered?: number;
}

export interface View extends RelationBase {
  readonly kind: 'view';
  readonly query: string;
  /** What the names in the query meant when the view was made. */
  readonly bindings: readonly Binding[];
  /** No condition of a reader's is tried on a row that the view hides. */
  readonly isBarrier?: boolean;
}

export interface Binding {
  /** As the query spells it. */
  readonly schemaName?: string;
  readonly name: string;
  readonly oid: number;
  /** The names that the columns had, by id. */
  readonly columns: Readonly<Record<number, string>>;
}

/** A view of the server's own state, in the schema `sluice`. It is not stored. */
export interface SystemView extends RelationBase {
  readonly kind: 'system';
}

/** An INSERT that runs again and again, over what is new in one table. How far it has come is not in the catalog. */
export interface Stream extends Owned, Pick<View, 'query' | 'bindings'> {
  readonly kind: 'stream';
  /** Unlike an oid, it is never used again. */
  readonly id: string;
  readonly source: number;
  readonly sink: number;
  readonly options: RawOptions;
  /** What the option `start` meant when the stream was made, in milliseconds since 1970. Absent for the beginning. */
  readonly startTime?: number;
  /** That of the session that made it. */
  readonly timeZone: string;
  readonly isPaused: boolean;
}

export type RelationObject = Table | ForeignTable | View | SystemView;
export type OwnedObject = Schema | Server | Stream | RelationObject;
export type CatalogObject = Role | OwnedObject;

export type ObjectOf<Kind extends CatalogObject['kind']> = Extract<CatalogObject, { kind: Kind }>;

const NOUNS: Record<CatalogObject['kind'], string> = {
  role: 'role',
  schema: 'schema',
  server: 'server',
  stream: 'stream',
  table: 'table',
  foreign: 'foreign table',
  view: 'view',
  system: 'view',
};

export function nounOf({ kind }: Pick<CatalogObject, 'kind'>): string {
  return NOUNS[kind];
}

export function isRelation(object: CatalogObject): object is RelationObject {
  return 'schema' in object;
}
