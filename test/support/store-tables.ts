import { quoteText } from '../../src/duckdb-sql/quote.js';
import type { TestSluice } from './sluice.js';

export type Options = Record<string, string | undefined>;

let count = 0;

export function withClause(options: Options) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return `WITH (${given.map(([name, value]) => `"${name}" = ${quoteText(value!)}`).join(', ')})`;
}

/** Registers temporary tables on one store. An option that is given as undefined is left out. */
export function storeTables(sluice: TestSluice, connector: string, defaults: Options) {
  async function table(options: Options, columns = 'n int') {
    const name = `t${++count}`;
    await sluice.query(
      `CREATE TEMP TABLE ${name} (${columns}) USING ${connector} ${withClause({ ...defaults, ...options })}`,
    );
    return name;
  }
  return {
    table,
    rows: async (options: Options, columns?: string) =>
      sluice.query(`SELECT * FROM ${await table(options, columns)} ORDER BY 1`),
    count: async (options: Options) =>
      Number(await sluice.query(`SELECT count(n) FROM ${await table(options)}`)),
    insert: async (options: Options, n: number) =>
      sluice.query(`INSERT INTO ${await table(options)} VALUES (${n})`),
  };
}
