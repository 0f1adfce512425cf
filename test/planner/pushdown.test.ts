import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice({
    args: ['--plugin', fileURLToPath(new URL('numbers-connector.js', import.meta.url))],
  });
  await sluice.query(`
    CREATE TABLE t (n int, big bigint, amount numeric(10,2), score real, word text, code char(3), yes boolean, day date,
      seen timestamp, paid timestamptz) USING numbers;
    CREATE VIEW v AS SELECT n AS number, upper(word) AS loud, day FROM t WHERE yes;
    CREATE TABLE many USING numbers WITH (parts = 100, size = 10);
    CREATE TABLE limiting USING numbers WITH (size = 10000, limits = true);
    CREATE TABLE stalling USING numbers WITH (stalls = true)`);
});
afterAll(() => sluice.stop());

async function scansOf(sql: string, values?: unknown[], options = '') {
  const [[json]] = await sluice.query(`EXPLAIN (FORMAT JSON${options}) ${sql}`, values);
  return JSON.parse(json!)[0].Scans;
}

describe('what a filter says to the source', () => {
  test.for([
    ['n = 5', 'n = 5'],
    ['5 < n', 'n > 5'],
    ['n BETWEEN 1 AND 2 + 2', 'n >= 1 AND n <= 4'],
    ['n > 2.5', 'n >= 3'],
    ['big = 9223372036854775807', 'big = 9223372036854775807'],
    ['amount <= -12.50', 'amount <= -12.5'],
    ['score > 0.5', 'score > 0.5'],
    ['n IN (1, 7)', 'n IN (1, 7)'],
    ['n IN (1, 3, 5, 7, 9, 11, 13)', 'n IN (1, 3, 5, 7, 9, 11, 13)'],
    ["word = ANY ('{a,b}')", "word IN ('a', 'b')"],
    ['n NOT IN (1, 7)', 'n <> 1 AND n <> 7'],
    ['NOT (n < 3 OR word IS NULL)', 'n >= 3 AND word IS NOT NULL'],
    ['n IS DISTINCT FROM 3', 'n <> 3 OR n IS NULL'],
    ['NOT yes', 'yes = false'],
    ['yes IS TRUE', 'yes = true'],
    ["word LIKE '%a\\%b%'", "word LIKE '%a\\%b%'"],
    ["word LIKE 'a_c'", "word LIKE 'a_c'"],
    ["word ILIKE 'it''s%'", "word ILIKE 'it''s%'"],
    ["lower(word) = 'a_b'", "word ILIKE 'a\\_b'"],
    ["seen > to_date('2015-03-15')", "seen > '2015-03-15 00:00:00'"],
    ["paid::date = '1969-12-31'", "paid >= '1969-12-31 00:00:00' AND paid < '1970-01-01 00:00:00'"],
    ["day < timestamptz '1960-05-05 12:00Z'", "day < '1960-05-06 00:00:00'"],
    ['big = 9007199254740992::float8', 'big >= 9007199254731985 AND big <= 9007199254750000'],
    ['n = 1 AND length(word) = 2', 'n = 1'],
    // Each of these would lose rows if any part of it were sent.
    ['n = 1 OR length(word) = 2', undefined],
    ['NOT (n = 1 AND length(word) = 2)', undefined],
    ["word NOT LIKE '%a%'", undefined],
    ["code = 'a'", undefined],
    ['amount::int = 3', undefined],
    ["n::text = '3'", undefined],
    ["score < 'NaN'", undefined],
  ])('%s', async ([condition, pushed]) => {
    const [scan] = await scansOf(`SELECT 1 FROM t WHERE ${condition}`);
    const sorted = (filter?: string) => filter?.split(' AND ').sort();
    expect(sorted(scan.Filter)).toEqual(sorted(pushed));
  });

  test('a day in another time zone is widened to hold every offset', async () => {
    const [[json]] = await sluice.query(
      `SET LOCAL timezone = 'Asia/Tokyo'; EXPLAIN (FORMAT JSON) SELECT 1 FROM t WHERE paid::date = '2024-05-05'`,
    );
    expect(JSON.parse(json!)[0].Scans[0].Filter).toBe(
      "paid >= '2024-05-04 00:00:00' AND paid < '2024-05-07 00:00:00'",
    );
  });
});

describe('where it comes from', () => {
  test('a view, a WITH query and a parameter', async () => {
    const [scan] = await scansOf('WITH w AS (SELECT * FROM v) SELECT loud FROM w WHERE number = $1', [7]);
    expect(scan.Columns).toEqual(['n', 'word', 'yes']);
    expect(scan.Filter.split(' AND ').sort()).toEqual(['n = 7', 'yes = true']);
  });

  test("a join's equality", async () => {
    const scans = await scansOf('SELECT 1 FROM t JOIN many m USING (n) WHERE m.n = 3');
    expect(scans.map((scan) => scan.Filter)).toEqual(['n = 3', 'n = 3']);
  });

  test('a WITH query that is named twice serves both', async () => {
    const sql = 'WITH w AS (SELECT n FROM many) SELECT a.n, b.n FROM w a, w b WHERE a.n = 1 AND b.n = 999';
    expect(await sluice.query(sql)).toEqual([['1', '999']]);
  });

  test('nothing, with pushdown off', async () => {
    const [[json]] = await sluice.query(
      'SET LOCAL sluice.pushdown = off; EXPLAIN (FORMAT JSON) SELECT n FROM many WHERE part = 1 LIMIT 1',
    );
    const [scan] = JSON.parse(json!)[0].Scans;
    expect([scan.Filter, scan.Limit, scan['Parts Kept']]).toEqual([undefined, undefined, 100]);
  });

  test('a source whose rows cannot matter is not asked', async () => {
    expect(await sluice.query('SELECT * FROM stalling WHERE 1 = 0')).toEqual([]);
    expect(await sluice.query('SELECT * FROM stalling LIMIT 0')).toEqual([]);
  });
});

describe('how much is fetched', () => {
  test.for([
    ['SELECT n FROM many WHERE part % 50 = 7', 2],
    ['SELECT n FROM many WHERE (part = 1 AND n = 11) OR (part = 2 AND n = 22)', 2],
    ['SELECT n FROM many WHERE part = 1 OR n = 500', 100],
    ['SELECT n FROM many WHERE part < 100 * random() + 100', 100],
    ['SELECT n FROM many LIMIT 10', 1],
    ['SELECT n FROM many LIMIT 5 OFFSET 20', 3],
    ['SELECT n FROM many WHERE n % 10 = 0 LIMIT 5', 7],
    ['SELECT n FROM many WHERE n > 995 LIMIT 10', 100],
    ['SELECT n FROM many ORDER BY n DESC LIMIT 1', 100],
    ['SELECT DISTINCT n / 500 FROM many ORDER BY 1 LIMIT 3', 100],
    ['SELECT count(*) OVER () FROM many LIMIT 1', 100],
    ['SELECT n FROM (SELECT n FROM many UNION ALL SELECT 0) u LIMIT 3', 1],
  ] as const)('%s', async ([sql, parts]) => {
    const [scan] = await scansOf(sql, undefined, ', ANALYZE');
    expect(scan['Parts Fetched']).toBe(parts);
    expect(await sluice.query(sql)).toEqual(await sluice.query(`SET LOCAL sluice.pushdown = off; ${sql}`));
  });

  test('a source that stops at the limit is asked again until enough rows pass', async () => {
    const sql = 'SELECT n FROM limiting WHERE n % 100 = 0 LIMIT 3';
    expect(await sluice.query(sql)).toEqual([['100'], ['200'], ['300']]);
    expect((await scansOf(sql, undefined, ', ANALYZE'))[0].Bytes).toBeLessThan(1000);
    expect(await sluice.query('SELECT n FROM limiting WHERE n > 9999 LIMIT 3')).toEqual([['10000']]);
  });
});

test('EXPLAIN ANALYZE shows each source in text', async () => {
  const lines = await sluice.query('EXPLAIN ANALYZE SELECT n FROM many WHERE part = 3');
  expect(lines.join('\n')).toMatch(
    /Foreign Scan on many \(numbers\)[^]*Slots Kept: 1 of 100\n +part 3\n +Fetched: slots=1 rows=10 bytes=10 time=[\d.]+ ms/,
  );
});

test('a timeout and a lost connection both release the source', async () => {
  const count = (word: string) => sluice.output.split(word).length - 1;
  await expect(
    sluice.query('SET LOCAL statement_timeout = 500; SELECT * FROM stalling'),
  ).rejects.toMatchObject({ code: '57014' });
  await vi.waitUntil(() => count('released') === count('stalled'), 30_000);

  const stalled = count('stalled');
  const client = await sluice.connect();
  const failed = rowsOf(client, 'SELECT * FROM stalling').catch(() => 'failed');
  await vi.waitUntil(() => count('stalled') > stalled, 30_000);
  await client.end();
  expect(await failed).toBe('failed');
  await vi.waitUntil(() => count('released') > stalled, 30_000);
});
