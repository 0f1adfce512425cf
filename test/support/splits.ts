import { expect } from 'vitest';
import type { TestSluice } from './sluice.js';

/** For each split of a table: its predicate and share, how many rows meet it, and what left the source for them. */
export async function readSplits({ query }: Pick<TestSluice, 'query'>, table: string, count: number) {
  const splits = [];
  for (const [predicate, share] of await query('SELECT predicate, share FROM sluice.splits($1, $2)', [
    table,
    count,
  ])) {
    const select = `SELECT * FROM ${table} WHERE ${predicate}`;
    const [[plan]] = await query(`EXPLAIN (ANALYZE, FORMAT JSON) ${select}`);
    const fetched: number = JSON.parse(plan!)[0].Scans[0].Rows;
    splits.push({ predicate: predicate!, share: Number(share), rows: (await query(select)).length, fetched });
  }
  return splits;
}

/** Expects `count` splits of about equal rows, that add up to `total` and each fetch only their own. */
export async function expectEvenSplits(
  sluice: Pick<TestSluice, 'query'>,
  table: string,
  { count = 4, total = 0, slack = 0.1 },
) {
  const splits = await readSplits(sluice, table, count);
  const rows = splits.map((split) => split.rows);
  expect(rows, table).toHaveLength(count);
  expect(rows.reduce((sum, each) => sum + each)).toBe(total);
  expect(Math.max(...rows), `${table}: ${rows}`).toBeLessThanOrEqual((total / count) * (1 + slack));
  expect(splits.map(({ fetched }) => fetched)).toEqual(rows);
  return splits;
}
