import { DuckDBInstance } from '@duckdb/node-api';
import { quoteText } from '../duckdb-sql/quote.js';
import type { Connection } from './connection.js';
import { closeSandbox, connectTo, SETTINGS, type Furnishings } from './sandbox.js';

const DISABLED_OPTIMISERS = [
  // They leave plans that DuckDB can run and cannot serialise.
  ...['column_lifetime', 'build_side_probe_side', 'late_materialization', 'top_n_window_elimination'],
  // They would draw conclusions from the tables being empty.
  ...['statistics_propagation', 'row_group_pruner'],
];

/** Without it filters still reach the scans, but all columns are read. */
const LAST_RESORT = 'unused_columns';

/**
 * A second DuckDB, without data, for the statements whose plans the real one cannot serialise: many of those with several
 * joins. It takes an instance of its own because optimisers cannot be switched off for one connection.
 */
export class Understudy {
  private instance: Promise<DuckDBInstance> | undefined;
  /** It plans one statement at a time, since each changes its settings. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly furnishings: Furnishings) {}

  /** Has `plan` try connections with ever fewer optimisers, until it gives a result. `copies` are made on them first. */
  standIn<Plan>(
    timeZone: string,
    copies: readonly string[],
    plan: (connection: Connection) => Promise<Plan | undefined>,
  ): Promise<Plan | undefined> {
    const attempts = async (): Promise<Plan | undefined> => {
      const connection = await connectTo(await (this.instance ??= this.open()));
      try {
        await connection.run([`SET TimeZone = ${quoteText(timeZone)}`, ...copies].join(';'));
        for (const disabled of [DISABLED_OPTIMISERS, [...DISABLED_OPTIMISERS, LAST_RESORT]]) {
          await connection.run(`SET disabled_optimizers = '${disabled.join()}'`);
          const found = await plan(connection);
          if (found !== undefined) return found;
        }
        return undefined;
      } finally {
        connection.close();
      }
    };
    const result = this.turn.then(attempts, attempts);
    this.turn = result;
    return result;
  }

  async close(): Promise<void> {
    (await this.instance?.catch(() => undefined))?.closeSync();
  }

  private async open(): Promise<DuckDBInstance> {
    const instance = await DuckDBInstance.create(':memory:', {
      ...SETTINGS,
      threads: '1',
      temp_directory: '',
    });
    await closeSandbox(instance, this.furnishings, [], ['disabled_optimizers']);
    return instance;
  }
}

/** Statements that make empty copies of the tables and sequences of `real` that `sql` names. */
export async function emptyCopies(sql: string, real: Connection, signal: AbortSignal): Promise<string[]> {
  const names = [...new Set(sql.match(/\w+/g))].map(quoteText).join(', ');
  const statements = await real.all(
    `SELECT regexp_replace(sql, '^CREATE (TEMP )?', 'CREATE TEMP ') FROM duckdb_tables() WHERE table_name IN (${names})
     UNION ALL SELECT 'CREATE TEMP SEQUENCE ' || sequence_name FROM duckdb_sequences() WHERE sequence_name IN (${names})`,
    signal,
  );
  return statements.flat() as string[];
}
