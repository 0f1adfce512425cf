import { mkdir } from 'node:fs/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import { jsonbFunction } from '../duckdb-sql/canonical-jsonb.js';
import { quoteText } from '../duckdb-sql/quote.js';
import type { ScalarFunction } from '../duckdb-sql/scalar-function.js';
import { Connection } from './connection.js';
import { engineError } from './engine-error.js';
import { isWithin } from './file-roots.js';
import { Placeholders } from './placeholders.js';
import { registerScalarFunction } from './register-scalar-function.js';
import { Spool } from './spool.js';

export interface DatabaseOptions {
  /** The database file, or `:memory:`. */
  readonly file: string;
  /** Holds the spool and what DuckDB spills. Whatever is in it is removed. */
  readonly scratchDirectory: string;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** Folders whose files may be read in place. */
  readonly readableDirectories?: readonly string[];
  /** Run before the sandbox closes. They may create macros in the in-memory database `pg`. */
  readonly scripts?: readonly string[];
  readonly functions?: readonly ScalarFunction[];
}

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  default_null_order: 'nulls_last_on_asc_first_on_desc',
  // It fails on a BETWEEN beneath the window, unless a stored table has taken that filter.
  disabled_optimizers: 'top_n_window_elimination',
};

/** The embedded DuckDB, shut in a sandbox: it reaches no network, and no file outside the given folders. */
export class Database {
  private constructor(
    private readonly instance: DuckDBInstance,
    readonly spool: Spool,
    readonly placeholders: Placeholders,
    private readonly readableDirectories: readonly string[],
  ) {}

  static async open(options: DatabaseOptions): Promise<Database> {
    const { scratchDirectory, readableDirectories = [], scripts = [], functions = [] } = options;
    await mkdir(scratchDirectory, { recursive: true, mode: 0o700 });
    const config = {
      ...SETTINGS,
      temp_directory: `${scratchDirectory}/spill`,
      ...(options.memoryLimit && { memory_limit: `${options.memoryLimit}B` }),
    };
    // DuckDB's file lock comes first: the scratch folder of a running server must not be emptied.
    const instance = await DuckDBInstance.create(options.file, config).catch((error: unknown) => {
      throw engineError(error);
    });
    const spool = await Spool.open(`${scratchDirectory}/spool`);
    const setup = await instance.connect();
    const placeholders = new Placeholders(setup);
    for (const definition of [jsonbFunction, ...functions]) registerScalarFunction(setup, definition);
    const allowed = [spool.directory, ...readableDirectories].map(quoteText).join(', ');
    await setup.run(
      `SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'; ATTACH ':memory:' AS pg`,
    );
    for (const script of scripts) await setup.run(script);
    await setup.run(`
      SET allowed_directories = [${allowed}];
      SET enable_external_access = false;
      SET allowed_configs = ['TimeZone', 'errors_as_json', 'late_materialization_max_rows'];
      SET lock_configuration = true`);
    setup.closeSync();
    return new Database(instance, spool, placeholders, readableDirectories);
  }

  /** Whether the sandbox lets DuckDB read the file at this real path in place. */
  mayRead(path: string): boolean {
    return [this.spool.directory, ...this.readableDirectories].some((directory) => isWithin(directory, path));
  }

  async connect(): Promise<Connection> {
    const connection = new Connection(await this.instance.connect());
    await connection.run('SET errors_as_json = true');
    return connection;
  }

  async withConnection<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = await this.connect();
    try {
      return await work(connection);
    } finally {
      connection.close();
    }
  }

  /** Every connection must be closed first. */
  async close(): Promise<void> {
    this.instance.closeSync();
    await this.spool.clear();
  }
}
