import { afterAll, beforeAll } from 'vitest';
import { quoteText } from '../../../src/duckdb-sql/quote.js';
import { startSluice } from '../../support/sluice.js';

type Options = Record<string, string>;

interface ScanReport {
  readonly 'Remote Query': string;
  readonly Rows: number;
  readonly Bytes: number;
}

/** One Sluice for all the tests of a file. */
export function useSluice() {
  let running: Awaited<ReturnType<typeof startSluice>>;
  let names = 0;
  beforeAll(async () => void (running = await startSluice()));
  afterAll(() => running.stop());

  const query = (sql: string, parameters?: unknown[]) => running.query(sql, parameters);
  const listed = (options: Options) =>
    Object.entries(options)
      .map(([name, value]) => `"${name}" ${quoteText(value)}`)
      .join(', ');
  return {
    query,
    running: () => running,
    /** The first value of each row. */
    column: async (sql: string, parameters?: unknown[]) =>
      (await query(sql, parameters)).map(([value]) => value),
    scanOf: async (sql: string): Promise<ScanReport> =>
      JSON.parse((await query(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`))[0]?.[0] ?? '')[0].Scans[0],
    /** Gives the name of a new Ryft server. */
    async server(options: Options): Promise<string> {
      const name = `server_${++names}`;
      await query(`CREATE SERVER ${name} FOREIGN DATA WRAPPER ryft OPTIONS (${listed(options)})`);
      return name;
    },
    /** Gives the name of a new Ryft table. */
    async table(columns: string, options: Options): Promise<string> {
      const name = `table_${++names}`;
      await query(`CREATE TABLE ${name} (${columns}) USING ryft OPTIONS (${listed(options)})`);
      return name;
    },
  };
}
