import type { DuckDBType } from '@duckdb/node-api';
import type { Node, RangeVar } from 'libpg-query';
import type { TextRow } from '../types/row-batch.js';
import type { SqlType } from '../types/sql-type.js';

/** All that the compiler knows of the world outside the statement. */
export interface Environment {
  readonly namespace: Namespace;
  readonly session: SessionFacts;
  readonly engine: EngineFacts;
}

/** The catalog, through the eyes of one role. */
export interface Namespace {
  /** Fails if there is no such relation, or the role lacks one of the privileges. */
  relation(name: RangeVar, privileges: readonly TablePrivilege[]): Relation;
  /** Undefined unless a connector offers a function of this name. What it gives checks the arguments and privileges. */
  tableFunction(name: string): ((args: readonly CallArgument[]) => ForeignRelation) | undefined;
}

export interface CallArgument {
  /** Given as `name => value`. */
  readonly name?: string;
  /** A constant, or the items of an array. Undefined for a parameter that has no value yet. */
  readonly values?: readonly string[];
}

/** The arguments of a connector's function. */
export interface TableCall {
  readonly server?: number;
  readonly lists: Readonly<Record<string, readonly string[]>>;
  readonly settings: Readonly<Record<string, string>>;
  readonly options: Readonly<Record<string, string>>;
}

export type TablePrivilege = 'select' | 'insert' | 'update' | 'delete' | 'truncate';

export interface SessionFacts {
  readonly currentUser: string;
  readonly sessionUser: string;
  readonly database: string;
  readonly processId: number;
  /** The schemas of the search path that exist. */
  readonly schemas: readonly string[];
  /** The transaction may go on after this statement. */
  readonly isInBlock: boolean;
  readonly transactionStart: Date;
  readonly statementStart: Date;
  /** The name that the engine knows the session's time zone by. */
  readonly timeZone: string;
  setting(name: string): string | undefined;
}

export interface EngineFacts {
  /** Whether DuckDB has a function of this name that users may call. */
  functionKind(name: string): 'scalar' | 'aggregate' | undefined;
  /** The type of the one column of `SELECT <sql>`, which reads no table. */
  typeOf(sql: string): DuckDBType;
}

export type Relation = StoredRelation | ForeignRelation | ViewRelation | ListedRelation;

interface RelationBase {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly RelationColumn[];
}

export interface RelationColumn {
  readonly name: string;
  readonly type: SqlType;
  /** An expression, parsed. */
  readonly default?: Node;
  /** The DuckDB sequence that gives its default. */
  readonly sequence?: string;
  /** `GENERATED ALWAYS AS IDENTITY`. */
  readonly generatedAlways?: boolean;
  /** The view that is being read was made before this column was, and does not see it. */
  readonly hidden?: boolean;
}

export interface StoredRelation extends RelationBase {
  readonly kind: 'stored';
  /** The DuckDB table, whose columns go by position. */
  readonly storage: string;
  readonly keys: readonly {
    readonly name: string;
    readonly primary: boolean;
    readonly columns: readonly number[];
  }[];
  readonly checks: readonly { readonly name: string; readonly condition: Node }[];
}

export interface ForeignRelation extends RelationBase {
  readonly kind: 'foreign';
  /** The role whose user mapping counts. */
  readonly reader: number;
  /** Set where it is the result of a connector's function, and no table of the catalog. */
  readonly call?: TableCall;
  /** Set where it is a list about a table, and not that table's rows. */
  readonly about?: TableListing;
  /** Columns that it does not declare, and that a statement may name all the same. A scan has only those that are named. */
  readonly splitColumns?: readonly RelationColumn[];
}

/** `table` is an oid. */
export type TableListing =
  | { readonly kind: 'slots'; readonly table: number }
  | { readonly kind: 'splits'; readonly table: number; readonly count: number };

export interface ViewRelation extends RelationBase {
  readonly kind: 'view';
  readonly query: Node;
  /** Finds what the view's names meant when it was made, with its owner's rights. */
  readonly namespace: Namespace;
  readonly isBarrier?: boolean;
  /** Its owner may be able to read what the session's role may not. */
  readonly lendsRights?: boolean;
}

/** Rows that are known when the statement is compiled, such as those of a view of the server's own state. */
export interface ListedRelation extends RelationBase {
  readonly kind: 'listed';
  readonly rows: readonly TextRow[];
}
