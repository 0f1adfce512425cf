import type { TextRow } from '../types/row-batch.js';
import type { CheckName } from './checks.js';
import type { Network } from './faults/network.js';
import type { FixtureColumn } from './fixture.js';

/** Where a table's rows lie, as `CREATE TABLE ... USING connector WITH (options)` says it. */
export interface Place {
  readonly connector: string;
  readonly options: Readonly<Record<string, string>>;
  /** Adds rows by some other way than INSERT. A connector that cannot write must have it. */
  load?(columns: readonly FixtureColumn[], rows: readonly TextRow[]): Promise<void>;
  /** For a source of files: a place that is as new, where adding rows rewrites one file. */
  readonly oneFile?: Place;
}

/** A connector under test, within a running Sluice. */
export interface Subject {
  /** Runs a statement as the administrator, always on the same connection. Values come in PostgreSQL's text form. */
  query(sql: string): Promise<readonly TextRow[]>;
  /** A place that holds no rows and that no other call has given. `name` is safe in any path or identifier. */
  newPlace(name: string, columns: readonly FixtureColumn[]): Place | Promise<Place>;
  /** By default `FIXTURE_COLUMNS`. Leave out a type or a value that the source cannot hold. */
  readonly columns?: readonly FixtureColumn[];
  /** A metadata column, such as `_slot text`, for a source that filters by nothing else. */
  readonly pruningColumn?: { readonly name: string; readonly type: string };
  /** For a connector that reaches its source over a network. It adds the checks of faults. */
  readonly network?: Network;
  /** The checks that do not apply, each with the reason. */
  readonly skip?: Readonly<Partial<Record<CheckName, string>>>;
  readonly seed?: number;
  /** How many random predicates to try. By default 40. */
  readonly predicates?: number;
}
