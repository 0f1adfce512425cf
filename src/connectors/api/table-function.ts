import type { Column, Table } from './column.js';
import type { ConnectorContext } from './context.js';
import type { OptionSchema } from './option-schema.js';
import type { Scan, ScanRequest } from './table-connector.js';

/**
 * A function for FROM, called as `name('server', value, ..., setting => value)` with constants. Sluice checks that the
 * caller may use the server. A named argument that is neither a setting nor a list is one of the connector's options,
 * and is checked as a table's is.
 */
export interface TableFunction<Options = unknown, Settings = unknown> {
  readonly name: string;
  /** The named arguments that take one value. They hide options of the same name. */
  readonly settings: OptionSchema<Settings>;
  /** The arguments that take a value or an array. Values without a name go to the first. */
  readonly lists: readonly string[];
  /** An argument that is a parameter has no value yet when a statement is prepared, and is then left out. */
  columns(settings: Settings): readonly Column[];
  scan(call: FunctionCall<Options, Settings>, request: ScanRequest, context: ConnectorContext): Promise<Scan>;
}

export interface FunctionCall<Options, Settings> extends Table<Options> {
  readonly settings: Settings;
  /** By name. One that was not given is absent. */
  readonly lists: Readonly<Partial<Record<string, readonly string[]>>>;
}
