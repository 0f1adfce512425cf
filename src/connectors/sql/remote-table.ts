import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Column } from '../api/column.js';
import type { Predicate } from '../api/predicate.js';
import type { Sql } from './sql.js';

/** A predicate on the values of one column. */
export type ValueTest = Extract<Predicate, { kind: 'compare' | 'in' | 'like' }>;

/** Something that can be selected from a remote table, which every statement calls `t`. */
export interface RemoteValue {
  readonly selected: string;
  /** The type whose text `selected` gives. */
  readonly type: SqlType;
}

export interface RemoteColumn extends RemoteValue {
  readonly name: string;
  /** How a table that is registered without columns shows it. */
  readonly shown: Column;
  /** The column itself, as SQL. */
  readonly reference: string;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  readonly isGenerated: boolean;
  /** The condition that it is read as NULL. */
  readonly nullTest: string;
  /** An expression whose equality and order at the source are those of `type` in Sluice, if there is one. */
  readonly ordered?: string;
  /** Set where the source sorts only by the start of `ordered`: an expression that still tells values apart. */
  readonly digest?: string;
  /**
   * The condition that holds exactly where the test does, if there is one. A pattern that ignores case has only
   * lower-case ASCII, and need not match beyond that.
   */
  readonly conditionOf: (test: ValueTest) => Sql | undefined;
  /** What to write for a value, where the source would misread its text. */
  readonly stored?: (value: Sql) => Sql;
}

export type Comparisons = Pick<RemoteColumn, 'selected' | 'ordered' | 'digest' | 'conditionOf'>;

/** A table, a view or a query, as the source has it now. */
export interface RemoteTable {
  /** What follows FROM, without an alias. */
  readonly source: string;
  /** Where the table was found. A query has none. */
  readonly schema?: string;
  readonly columns: readonly RemoteColumn[];
  /** Together with `version` these find one row. Without any, only `version` tells rows apart. */
  readonly locators: readonly RemoteValue[];
  /** A text that is another once the row has changed. */
  readonly version: string;
  /** Why a transaction cannot safely write to it, if that is so. */
  readonly unwritable?: string;
  /** Whether the source's fastest way to load rows works for it. */
  readonly takesBulk: boolean;
}

/** The remote column that a column stands for: that of its `field`, or else of its name in any letter case. */
export function remoteColumn(
  { columns }: RemoteTable,
  { name, field }: Pick<Column, 'name' | 'field'>,
): RemoteColumn {
  const exact = columns.filter((column) => column.name === (field ?? name));
  const similar = columns.filter((column) => column.name.toLowerCase() === name.toLowerCase());
  const [found, another] = exact.length > 0 || field !== undefined ? exact : similar;
  if (found && !another) return found;
  const details = {
    detail: `Its columns are: ${columns.map((column) => `"${column.name}"`).join(', ')}.`,
    hint: 'The column option "field" names a remote column exactly.',
  };
  throw another
    ? new SluiceError(SqlState.ambiguousColumn, `the source has several columns "${name}"`, details)
    : new SluiceError(SqlState.undefinedColumn, `the source has no column "${field ?? name}"`, details);
}
