import type { DuckDBInstance } from '@duckdb/node-api';
import { jsonbFunction } from '../duckdb-sql/canonical-jsonb.js';
import { quoteText } from '../duckdb-sql/quote.js';
import type { ScalarFunction } from '../duckdb-sql/scalar-function.js';
import type { SluiceError } from '../errors/sluice-error.js';
import { Connection } from './connection.js';
import type { Placeholders } from './placeholders.js';
import { registerScalarFunction } from './register-scalar-function.js';

export const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  default_null_order: 'nulls_last_on_asc_first_on_desc',
  // It fails on a BETWEEN beneath the window, unless a stored table has taken that filter.
  disabled_optimizers: 'top_n_window_elimination',
};

/** All that compiled statements may call. */
export interface Furnishings {
  /** They may create macros in the in-memory database `pg`. */
  readonly scripts: readonly string[];
  readonly functions: readonly ScalarFunction[];
  readonly placeholders: Placeholders;
}

/** Furnishes an instance and shuts it in: it reaches no network, and no file outside the given folders. */
export async function closeSandbox(
  instance: DuckDBInstance,
  { scripts, functions, placeholders }: Furnishings,
  folders: readonly string[],
  settings: readonly string[] = [],
): Promise<void> {
  const setup = await instance.connect();
  placeholders.register(setup);
  for (const definition of [jsonbFunction, ...functions]) registerScalarFunction(setup, definition);
  await setup.run(`SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'; ATTACH ':memory:' AS pg`);
  for (const script of scripts) await setup.run(script);
  await setup.run(`
    SET allowed_directories = [${folders.map(quoteText).join(', ')}];
    SET enable_external_access = false;
    SET allowed_configs = [${['TimeZone', 'errors_as_json', ...settings].map(quoteText).join(', ')}];
    SET lock_configuration = true`);
  setup.closeSync();
}

export async function connectTo(
  instance: DuckDBInstance,
  onFatal?: (error: SluiceError) => void,
): Promise<Connection> {
  const connection = new Connection(await instance.connect(), onFatal);
  await connection.run('SET errors_as_json = true');
  return connection;
}
