import type { SqlType } from '../../types/sql-type.js';

export interface Column {
  readonly name: string;
  readonly type: SqlType;
  /** The source field, spelled exactly. Without it the column reads the field of its own name, in any letter case. */
  readonly field?: string;
}

export interface Registration {
  /** Tells the table from all others of its server, and changes with its columns and options. */
  readonly id: string;
  readonly time: Date;
}

/** A registered table, as its connector sees it. */
export interface Table<Options> {
  readonly name: string;
  readonly columns: readonly Column[];
  /** The server's, the user mapping's and the table's own options, merged and validated. */
  readonly options: Options;
  /** Absent for the call of a table function. */
  readonly registration?: Registration;
}
