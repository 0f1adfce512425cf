import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;

beforeAll(async () => {
  const plugin = fileURLToPath(new URL('../planner/numbers-connector.js', import.meta.url));
  sluice = await startSluice({ args: ['--plugin', plugin] });
  await sluice.query('CREATE TABLE t (word text, day date, seen timestamp, paid timestamptz) USING numbers');
});
afterAll(() => sluice.stop());

async function pushed(condition: string, values?: unknown[]) {
  const [[json]] = await sluice.query(`EXPLAIN (FORMAT JSON) SELECT 1 FROM t WHERE ${condition}`, values);
  return JSON.parse(json!)[0].Scans[0].Filter;
}

describe.for(['UTC', 'America/New_York'])('in %s the source is told', (zone) => {
  beforeAll(() => sluice.query(`SET TIME ZONE '${zone}'`).then(() => undefined));

  const bounds = [
    "now() - interval '4 days'",
    'current_date - 4',
    "to_timestamp('2024-03-10 03:00:00.000000', 'YYYY-MM-DD HH24:MI:SS.US')",
    "to_date('2024-01-05', 'YYYY-MM-DD')",
    'to_timestamp(1700000000)',
    "date_trunc('month', now() AT TIME ZONE 'Asia/Tokyo' + -3 * interval '1 month')",
  ];
  test.for(['day', 'seen', 'paid'])('where %s starts', async (column) => {
    for (const bound of bounds)
      expect(await pushed(`${column} >= ${bound}`), bound).toMatch(new RegExp(`^${column} >= '\\d{4}-`));
  });
});

test.for([
  ["word ILIKE '%a!_b%' ESCAPE '!'", "word ILIKE '%a\\_b%'"],
  ["word LIKE 'a\\\\_b'", "word LIKE 'a\\\\_b'"],
  ["word ILIKE '%' || $1 || '%'", "word ILIKE '%Ab%'"],
  ["word LIKE concat('%', lower($1), '%')", "word LIKE '%ab%'"],
  ["word ~ 'a\\.b'", "word LIKE '%a.b%'"],
])('%s reaches the source', async ([condition, filter]) => {
  expect(await pushed(condition, condition.includes('$1') ? ['Ab'] : undefined)).toBe(filter);
});

test('units, zones and patterns may be parameters', async () => {
  const rows = await sluice.query(
    `SELECT date_trunc($1, t), date_part($1, t), to_char(t AT TIME ZONE 'UTC' AT TIME ZONE $2, $3), regexp_replace($4, $5, $6, $7),
       format($8, $4::text), to_char(1.5, $9), 'a_' LIKE $10 ESCAPE $11, t - $12::interval
     FROM (VALUES (timestamp '2024-05-06 23:30')) v(t)`,
    ['month', 'Asia/Tokyo', 'Dy HH24', 'a1b2', '\\d', '#', 'g', '%L', '0.00', 'a!_', '!', 'P1D'],
  );
  expect(rows).toEqual([
    ['2024-05-01 00:00:00', '5', 'Tue 08', 'a#b#', "'a1b2'", ' 1.50', 't', '2024-05-05 23:30:00'],
  ]);
});

test('with one argument, to_date takes the date of a text or an instant', async () => {
  expect(
    await sluice.query("SELECT to_date('2015-03-15 10:00:00'), to_date(timestamp '2015-03-15 23:00')"),
  ).toEqual([['2015-03-15', '2015-03-15']]);
});

test('a costly regular expression fails, and the next one runs', async () => {
  const costly = "SELECT regexp_count(repeat('a', n), 'a(?=a)|a.*b') FROM (VALUES (100000)) v(n)";
  await expect(sluice.query(costly)).rejects.toMatchObject({ code: '54000' });
  expect(await sluice.query("SELECT regexp_count('aaa', 'a(?=a)|a.*b')")).toEqual([['2']]);
});
