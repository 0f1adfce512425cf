import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice({
    args: ['--plugin', fileURLToPath(new URL('../planner/numbers-connector.js', import.meta.url))],
  });
  await sluice.query(`CREATE TABLE t (small smallint, n int, big bigint, amount numeric(10,2), free numeric, score real,
    word varchar(9)) USING numbers`);
});
afterAll(() => sluice.stop());

test.for([
  ['small = 5', 'small = 5'],
  ['n = 5.0', 'n = 5'],
  ['n <= 7 / 2.0', 'n < 4'],
  ['n > 2::int8 * 3', 'n > 6'],
  ['n > 1.5::float8', 'n >= 2'],
  ["big > extract(epoch FROM timestamptz '2024-01-01Z')", 'big > 1704067200'],
  ['amount > 100', 'amount > 100'],
  ['amount BETWEEN 0.004 AND 10 * 5', 'amount > 0 AND amount <= 50'],
  ['amount = 0.1::float8', 'amount = 0.1'],
  ['free >= round(2.55, 1)', 'free >= 2.6'],
  ['score < 1.5', 'score < 1.5'],
  ['small IN (1, 7)', 'small IN (1, 7)'],
  ['amount IN (1, 7.5)', 'amount IN (1, 7.5)'],
  ["n = ANY ('{1,7}'::int8[])", 'n IN (1, 7)'],
  ["word = ANY ((ARRAY['a'::varchar, 'c'::varchar])::text[])", "word IN ('a', 'c')"],
  ["word = ANY (string_to_array('a,c', ','))", "word IN ('a', 'c')"],
  ['n <> ALL (ARRAY[1, 7])', 'n <> 1 AND n <> 7'],
  ["(n, word) = (1, 'a')", "n = 1 AND word = 'a'"],
])('%s reaches the source', async ([condition, pushed]) => {
  const [[json]] = await sluice.query(
    `EXPLAIN (FORMAT JSON) SELECT generate_series(1, share) FROM (SELECT *, 1 / n AS share FROM t) v WHERE ${condition}`,
  );
  expect(JSON.parse(json!)[0].Scans[0].Filter?.split(' AND ').sort()).toEqual(pushed.split(' AND ').sort());
});
