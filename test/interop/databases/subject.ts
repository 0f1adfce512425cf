import { expect } from 'vitest';
import { rowsOf, type TestSluice } from '../../support/sluice.js';
import { storeTables, withClause, type Options } from '../../support/store-tables.js';

/** A connection straight to the database. */
type Direct = (sql: string) => Promise<(string | null)[][]>;

interface Database {
  readonly connector: string;
  /** Those of a login that may do anything. */
  readonly options: Options;
  readonly schema: string;
  connect(): Promise<Direct>;
  /** A table of the numbers `n` from 1. */
  numbers(count: number): string;
  /** A query that takes a minute. */
  readonly sleep: string;
  /** Lists the ids of Sluice's connections, and whether each runs `sleep`. */
  readonly sessions: string;
  endSession(id: string): string;
}

interface ExplainedScan {
  readonly 'Remote Query': string;
  readonly Rows: number;
}

export type Subject = Awaited<ReturnType<typeof subjectOf>>;

export async function subjectOf(sluice: TestSluice, database: Database) {
  const { connector, options } = database;
  const { table } = storeTables(sluice, connector, options);
  const remote = await database.connect();
  const scans = async (sql: string) => {
    const [[json]] = await sluice.query(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`);
    return JSON.parse(json!)[0].Scans as ExplainedScan[];
  };
  return {
    ...database,
    sluice,
    remote,
    query: sluice.query,
    /** What follows a table's name and columns. */
    using: (more: Options) => `USING ${connector} ${withClause({ ...options, ...more })}`,
    /** Registers a temporary table, by default with the source's columns, and gives its name. */
    register: (more: Options, columns = '') => table(more, columns),
    /** How many rows leave the source for a statement. */
    moved: async (sql: string) => (await scans(sql)).reduce((sum, { Rows }) => sum + Rows, 0),
    remoteQuery: async (sql: string) => (await scans(sql))[0]['Remote Query'],
    columnsOf: async (name: string) => {
      const sql = `SELECT attname || ' ' || format_type(atttypid, atttypmod) FROM pg_attribute
        WHERE attrelid = '${name}'::regclass AND attnum > 0 ORDER BY attnum`;
      return (await sluice.query(sql)).flat();
    },
    /** A connection of its own to Sluice. */
    session: async (user?: string) => {
      const client = await sluice.connect(user === undefined ? {} : { user, password: user });
      return (sql: string) => rowsOf(client, sql);
    },
  };
}

export function failure(code: string, message: string | RegExp) {
  return { code, message: expect.stringMatching(message) };
}
