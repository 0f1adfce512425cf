import { mkdir } from 'node:fs/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import { quoteName, quoteText } from '../duckdb-sql/quote.js';
import type { ScalarFunction } from '../duckdb-sql/scalar-function.js';
import { limitsWith, type Limits } from '../types/limits.js';
import type { Connection } from './connection.js';
import { engineError } from './engine-error.js';
import { isWithin } from './file-roots.js';
import { Placeholders } from './placeholders.js';
import { closeSandbox, connectTo, SETTINGS } from './sandbox.js';
import { Spool } from './spool.js';
import { Understudy } from './understudy.js';

export interface DatabaseOptions {
  /** The database file, or `:memory:`. */
  readonly file: string;
  /** Holds the spool and what DuckDB spills. Whatever is in it is removed. */
  readonly scratchDirectory: string;
  /** In bytes. */
  readonly memoryLimit?: number;
  readonly limits?: Limits;
  /** Folders whose files may be read in place. */
  readonly readableDirectories?: readonly string[];
  /** Run before the sandbox closes. They may create macros in the in-memory database `pg`. */
  readonly scripts?: readonly string[];
  readonly functions?: readonly ScalarFunction[];
}

/** The embedded DuckDB, shut in a sandbox: it reaches no network, and no file outside the given folders. */
export class Database {
  private copies = 0;
  private readonly failing = new AbortController();
  /** Fires when DuckDB has given up. What was committed is safe, and a new process finds it. */
  readonly failure: AbortSignal = this.failing.signal;

  private constructor(
    private readonly instance: DuckDBInstance,
    readonly limits: Limits,
    readonly spool: Spool,
    readonly placeholders: Placeholders,
    readonly understudy: Understudy,
    private readonly readableDirectories: readonly string[],
  ) {}

  static async open(options: DatabaseOptions): Promise<Database> {
    const { scratchDirectory, readableDirectories = [], scripts = [], functions = [] } = options;
    const limits = options.limits ?? limitsWith();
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
    const spool = await Spool.open(`${scratchDirectory}/spool`, limits);
    // DuckDB shows this setting if it is given at the start, but does not keep to it.
    const spillLimit = `SET max_temp_directory_size = '${limits.spoolSize}B'`;
    const furnishings = { scripts, functions, placeholders: new Placeholders() };
    // COPY FROM DATABASE changes this setting of its connection.
    await closeSandbox(
      instance,
      { ...furnishings, scripts: [spillLimit, ...scripts] },
      [spool.directory, ...readableDirectories],
      ['current_transaction_invalidation_policy'],
    );
    return new Database(
      instance,
      limits,
      spool,
      furnishings.placeholders,
      new Understudy(furnishings),
      readableDirectories,
    );
  }

  /** Whether the sandbox lets DuckDB read the file at this real path in place. */
  mayRead(path: string): boolean {
    return [this.spool.directory, ...this.readableDirectories].some((directory) => isWithin(directory, path));
  }

  connect(): Promise<Connection> {
    return connectTo(this.instance, (error) => this.failing.abort(error));
  }

  async withConnection<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = await this.connect();
    try {
      return await work(connection);
    } finally {
      connection.close();
    }
  }

  /** Writes all that is committed, as of one moment, to a new database file in the spool. */
  copyTo(path: string, signal?: AbortSignal): Promise<void> {
    const alias = `copy${++this.copies}`;
    return this.withConnection(async (connection) => {
      const [[own] = []] = await connection.all('SELECT current_database()');
      await connection.run(`ATTACH ${quoteText(path)} AS ${alias}`);
      try {
        await connection.run(
          `BEGIN; COPY FROM DATABASE ${quoteName(own as string)} TO ${alias}; COMMIT; CHECKPOINT ${alias}`,
          signal,
        );
      } finally {
        await connection.run('ROLLBACK').catch(() => undefined);
        await connection.run(`DETACH ${alias}`);
      }
    });
  }

  /** Every connection must be closed first. */
  async close(): Promise<void> {
    await this.understudy.close();
    this.instance.closeSync();
    await this.spool.clear();
  }
}
