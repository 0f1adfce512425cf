import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { ScanRequest } from '../../src/connectors/api/table-connector.js';
import type { ScanReport } from '../../src/planner/explain/scan-report.js';
import { ServedFolder } from '../ryft-server/served-folder.js';
import { manualPage } from '../support/manual.js';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

const COLUMNS = '(id bigint, kind int, word text, amount numeric(10,2), day date)';

let sluice: TestSluice;

const write = (name: string, content: string) => writeFile(join(sluice.fileRoot, name), content);
const dayOf = (id: number) => `2024-01-${String(1 + (id % 20)).padStart(2, '0')}`;
const records = (length: number) =>
  Array.from({ length }, (_, id) => ({
    id: `${id}`,
    kind: `${id % 7}`,
    word: `w${id}x`,
    amount: `${id}.50`,
    day: dayOf(id),
  }));

beforeAll(async () => {
  sluice = await startSluice({
    args: ['--plugin', fileURLToPath(new URL('exact-connector.js', import.meta.url))],
  });
  await write('large.json', JSON.stringify(records(1400)));
  await write('small.json', JSON.stringify(records(5)));
  await mkdir(join(sluice.fileRoot, 'days'));
  for (let id = 0; id < 20; id++) await write(`days/${dayOf(id)}.csv`, `n\n${id}\n`);
  await write('chosen.csv', 'id,day\n3,2024-01-04\n9,2024-01-10\n');
  await write('bad.csv', 'id\n1\nnone\n');
  await sluice.query(`
    CREATE TABLE large ${COLUMNS} USING exact WITH (path = 'large.json', first = 'each');
    CREATE TABLE split ${COLUMNS} USING exact WITH (path = 'large.json', first = 'each', split = 'kind');
    CREATE TABLE small ${COLUMNS} USING exact WITH (path = 'small.json', first = 'each');
    CREATE TABLE meeting ${COLUMNS} USING exact WITH (path = 'small.json', meets = 'here');
    CREATE TABLE days (n int, _slot_date timestamptz) USING file WITH (path = 'days/', date_in_name = 'yyyy-MM-dd');
    CREATE TABLE chosen (id int, day date) USING file WITH (path = 'chosen.csv');
    CREATE TABLE bad (id int) USING file WITH (path = 'bad.csv');
    CREATE TABLE wanted AS SELECT n AS id, 'w' || n || 'x' AS word, date '2024-01-01' + n AS day FROM generate_series(1, 3) n;
    CREATE TABLE many AS SELECT n AS id, n % 1000 AS kind FROM generate_series(200, 5000) n`);
});
afterAll(() => sluice.stop());

async function scansOf(sql: string): Promise<ScanReport[]> {
  const [[json]] = await sluice.query(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`);
  return JSON.parse(json!)[0].Scans;
}

/** How many rows leave each source, once the answer is seen to be that without pushdown. */
async function rowsMoved(sql: string): Promise<number[]> {
  const sorted = async (text: string) => (await sluice.query(text)).map(String).sort();
  const pushed = await sorted(sql);
  expect(pushed).toEqual(
    await sorted(`SET sluice.pushdown = off; ${sql}`).finally(() => sluice.query('RESET sluice.pushdown')),
  );
  return (await scansOf(sql)).map((scan) => scan.Rows!);
}

/** What the connector `exact` notes while the statement runs. */
async function eventsOf(sql: string): Promise<{ table: string; event: string; request: ScanRequest }[]> {
  await write('requests.jsonl', '');
  await sluice.query(sql);
  const lines = (await readFile(join(sluice.fileRoot, 'requests.jsonl'), 'utf8')).split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

async function inTransaction(setup: string, check: () => Promise<void>): Promise<void> {
  await sluice.query(`BEGIN; ${setup}`);
  await check().finally(() => sluice.query('ROLLBACK'));
}

test('a long IN list reaches the source', async () => {
  const ids = Array.from({ length: 1200 }, (_, n) => 2 * n);
  expect(await rowsMoved(`SELECT * FROM large WHERE id IN (${ids})`)).toEqual([700]);
});

describe('join keys', () => {
  test.for<[string, number[]]>([
    ['large JOIN wanted USING (id)', [3]],
    ["large JOIN (VALUES ('w7x'), (NULL)) v(word) USING (word)", [1]],
    ["large JOIN wanted w ON large.id = w.id * 2 WHERE w.word LIKE '%1_'", [1]],
    ["large JOIN generate_series(date '2024-01-01', '2024-01-02', '1 day') d ON d = day", [140]],
    ["large WHERE id IN (SELECT unnest('{4,8}'::int[]))", [2]],
    ['large WHERE (id, word) IN (SELECT id, word FROM wanted)', [3]],
    ['large WHERE EXISTS (SELECT FROM wanted w WHERE w.id = large.id)', [3]],
    ['large WHERE id IN (SELECT id FROM many ORDER BY kind, id LIMIT 2)', [1]],
    ['large WHERE id IN (SELECT kind FROM many WHERE id < 1202 GROUP BY 1 HAVING count(*) > 1)', [2]],
    ['large WHERE id > (SELECT min(id) + 1195 FROM many)', [4]],
    ['large JOIN many USING (id)', [1200]],
    ['large JOIN many USING (id) JOIN wanted ON wanted.id = many.kind', [3]],
    ['wanted LEFT JOIN large USING (id)', [3]],
    [
      `wanted JOIN (SELECT id, row_number() OVER (PARTITION BY id ORDER BY day) AS n FROM large
        WHERE kind BETWEEN 2 AND 5) l USING (id) WHERE n <= 2`,
      [2],
    ],
    ['wanted w WHERE NOT EXISTS (SELECT FROM large WHERE large.id = w.id)', [3]],
    ['wanted w, LATERAL (SELECT max(word) FROM large WHERE large.id = w.id) l', [3]],
    // Along a chain, and from one source to another.
    ['wanted JOIN large a USING (id) JOIN large b ON b.id = a.kind + 10', [3, 3]],
    ["large a JOIN large b ON b.id = a.kind WHERE a.word = 'w12x'", [1, 1]],
    ['large JOIN chosen USING (id)', [2, 2]],
    ['wanted JOIN (SELECT id, count(*) FROM large GROUP BY 1) g USING (id)', [3]],
    // DuckDB cannot serialise its own plans of these.
    [
      '(SELECT a.id, b.word, a.amount * c.amount FROM large a JOIN large b ON b.id = a.kind JOIN large c ON a.day = c.day AND c.id < 20 WHERE a.id = 9) j',
      [1, 1, 1],
    ],
    ['(SELECT word FROM large WHERE id = 3 ORDER BY word LIMIT 2) t', [1]],
    // Nothing tells these apart but a probe of each.
    ['large JOIN small USING (id)', [51 + 5, 5]],
    // Every row of these may matter.
    ['large LEFT JOIN wanted USING (id)', [1400]],
    ['large FULL JOIN wanted USING (id)', [1400]],
    ['large WHERE NOT EXISTS (SELECT FROM wanted w WHERE w.id = large.id)', [1400]],
    ['wanted WHERE id NOT IN (SELECT id FROM large)', [1400]],
    ['wanted JOIN (SELECT id, count(*) OVER () FROM large) l USING (id)', [1400]],
    ['large JOIN wanted w ON large.id = w.id + floor(random())::int', [1400]],
    // Files, by their constants.
    ['days JOIN wanted ON _slot_date::date = day', [3]],
    ['days JOIN chosen ON _slot_date = day', [2, 2]],
    ['days JOIN small ON _slot_date::date = day', [5, 5]],
    ['days JOIN chosen ON n = id', [20, 2]],
    ['days JOIN chosen ON n = id WHERE id > 9', [0, 2]],
  ])('FROM %s', async ([from, rows]) => {
    expect(await rowsMoved(`SELECT * FROM ${from}`)).toEqual(rows);
  });

  test('go as a set, and past the threshold as a range', async () => {
    const sql = 'SELECT * FROM large JOIN wanted USING (id)';
    const predicateOf = async (text: string) => (await eventsOf(text)).at(-1)?.request.predicate;
    const decimal = (value: string) => ({ kind: 'decimal', value });
    expect(await predicateOf(sql)).toEqual({
      kind: 'in',
      column: 'id',
      values: ['1', '2', '3'].map(decimal),
    });
    expect(await predicateOf(`SET LOCAL sluice.max_join_keys = 2; ${sql}`)).toEqual({
      kind: 'and',
      operands: [
        { kind: 'compare', column: 'id', operator: '>=', value: decimal('1') },
        { kind: 'compare', column: 'id', operator: '<=', value: decimal('3') },
      ],
    });
    expect(await predicateOf(`SET LOCAL sluice.pushdown = off; ${sql}`)).toEqual({ kind: 'true' });
    await expect(sluice.query('SET sluice.max_join_keys = 0')).rejects.toMatchObject({ code: '22023' });
  });

  test('fetch nothing where there are none, and neither does EXPLAIN', async () => {
    for (const sql of [
      "SELECT * FROM large JOIN wanted w USING (id) WHERE w.word LIKE '%z'",
      'EXPLAIN SELECT * FROM large JOIN small USING (id)',
    ])
      expect(new Set((await eventsOf(sql)).map(({ event }) => event))).toEqual(new Set(['asked']));
  });

  test('are not sought in more than a million rows', async () => {
    const [scan] = await scansOf(
      'SELECT 1 FROM small WHERE id IN (SELECT n % 3 FROM generate_series(0, 1000000) n)',
    );
    expect(scan['Join Keys']).toMatchObject([{ Pushed: 'nothing' }]);
  });

  test('leave scans that do not need each other to run at once', async () => {
    const sql = 'SELECT count(*) FROM wanted w JOIN meeting a ON a.id = w.id JOIN meeting b ON b.day = w.day';
    expect(await sluice.query(`SET LOCAL statement_timeout = '60s'; ${sql}`)).toEqual([['3']]);
  });

  test('serve every row that a side might give', async () => {
    const volatile = 'SELECT id FROM many WHERE id < 300 AND (random() < 0.5 OR id = 299)';
    for (const side of [
      `${volatile} LIMIT 1`,
      `${volatile} ORDER BY random() LIMIT 1`,
      `${volatile} ORDER BY id LIMIT 1`,
    ]) {
      expect(await sluice.query(`SELECT count(*) FROM large JOIN (${side}) s USING (id)`)).toEqual([['1']]);
      expect((await scansOf(`SELECT * FROM large JOIN (${side}) s USING (id)`))[0].Rows).toBe(100);
    }
    const tied = 'SELECT id FROM many WHERE id < 300 ORDER BY id / 10 LIMIT 1';
    expect((await scansOf(`SELECT * FROM large JOIN (${tied}) s USING (id)`))[0].Rows).toBe(10);
  });

  test('come from temporary tables, uncommitted rows and rows that wait for a source', () =>
    inTransaction(
      `CREATE TEMP TABLE fresh AS SELECT 40 AS id; INSERT INTO wanted VALUES (50); INSERT INTO chosen VALUES (60)`,
      async () => {
        const counts = { fresh: 1, wanted: 4, chosen: 3 };
        for (const [table, count] of Object.entries(counts))
          expect((await rowsMoved(`SELECT id FROM large JOIN ${table} USING (id)`))[0]).toBe(count);
      },
    ));

  test("come from the transaction's snapshot", async () => {
    const other = await sluice.connect();
    await sluice.query('CREATE TABLE moving AS SELECT 7 AS id');
    await inTransaction('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; TABLE moving', async () => {
      await rowsOf(other, 'UPDATE moving SET id = 8');
      expect(await sluice.query('SELECT word FROM large JOIN moving USING (id)')).toEqual([['w7x']]);
    });
  });

  test('raise no error of their own, and leave the transaction alive', () =>
    inTransaction(
      "CREATE TEMP TABLE odd AS VALUES ('1', 1), ('one', 0), ('9999999999', 2147483647)",
      async () => {
        // The search for keys leaves a volatile test out, and so meets values that the statement does not.
        const first = 'FROM odd WHERE column2 = 1 + floor(random())';
        for (const side of [
          `SELECT column1::int ${first}`,
          `SELECT 1 / column2 ${first}`,
          `SELECT column2 * column2 ${first}`,
        ]) {
          const sql = `SELECT word FROM large JOIN (${side}) s(id) USING (id)`;
          expect(await sluice.query(sql), side).toEqual([['w1x']]);
          expect((await scansOf(sql))[0]['Join Keys'], side).toHaveLength(1);
        }
        expect(await sluice.query('SELECT count(*) FROM odd')).toEqual([['3']]);
      },
    ));

  test('leave a bad value for the statement to report', async () => {
    for (const side of ['bad', '(SELECT id FROM wanted UNION SELECT id FROM bad)'])
      await expect(sluice.query(`SELECT * FROM large JOIN ${side} s USING (id)`)).rejects.toThrow(
        /table "bad".*none/,
      );
  });

  test('reach Ryft, within its limit on terms', async () => {
    const lines = records(400).map(({ id, word }) => `{"id":${id},"word":"${word}"}\n`);
    const { server } = await ServedFolder.start({ 'a.json': lines.join('') });
    await sluice.query(
      `CREATE TABLE box (id int, word text) USING ryft WITH (url = '${server.url}', files = '*.json')`,
    );
    const moved = (keys: string) => rowsMoved(`SELECT id FROM box WHERE ${keys}`);
    expect(await moved('word IN (SELECT word FROM wanted)')).toEqual([3]);
    expect(await moved('EXISTS (SELECT FROM wanted WHERE wanted.id = box.id)')).toEqual([3]);
    expect(await moved('id IN (SELECT n * 37 FROM generate_series(1, 10) n)')).toEqual([10]);
    expect(await moved('id IN (SELECT n / 30 * 100 + n % 30 FROM generate_series(0, 89) n)')).toEqual([90]);
    expect(await moved("word IN (SELECT 'w' || n || 'x' FROM generate_series(1, 60) n)")).toEqual([400]);
  });
});

describe('top-N', () => {
  test.for<[string, number[]]>([
    ['SELECT id FROM large ORDER BY amount DESC LIMIT 3 OFFSET 2', [5]],
    ['SELECT id FROM split ORDER BY day, id DESC LIMIT 2', [7 * 2]],
    ['SELECT id FROM split WHERE id % 2 = 1 ORDER BY kind, id LIMIT 2', [7 * (2 + 32)]],
    ['SELECT id FROM large WHERE id % 10 = 0 ORDER BY id LIMIT 2', [2 + 32]],
    ['SELECT id FROM (TABLE large UNION ALL TABLE small) u ORDER BY id DESC LIMIT 2', [2, 2]],
    [
      'SELECT a.id, b.word FROM large a LEFT JOIN large b ON b.id = a.kind ORDER BY a.id DESC LIMIT 2',
      [2, 2],
    ],
    ['SELECT id FROM large ORDER BY kind, -id LIMIT 2', [1400]],
  ])('%s', async ([sql, rows]) => {
    expect(await rowsMoved(sql)).toEqual(rows);
  });
});

describe('aggregates', () => {
  test.for<[string, number[]]>([
    ['SELECT count(*), sum(id), sum(kind), sum(amount), min(word), max(day) FROM large', [1]],
    ['SELECT count(*), count(word), sum(amount), max(id) FROM large WHERE id < 0', [0]],
    [
      "SELECT day, sum(id) / count(1) FROM split WHERE word LIKE 'w%' GROUP BY 1 HAVING min(id) > 5 ORDER BY 2",
      [7 * 20],
    ],
    [
      'WITH w AS (SELECT kind AS k FROM large WHERE id < 50) SELECT k, count(*) FROM w GROUP BY k HAVING k > 4',
      [2],
    ],
    ["SELECT date_trunc('month', day), count(*) FROM large GROUP BY 1", [20]],
    ['SELECT DISTINCT kind FROM large', [7]],
    // The source would see less than the whole filter, or the whole of what is asked.
    ['SELECT count(*) FROM large WHERE id < 20 AND id % 2 = 0', [20]],
    ["SELECT count(*) FROM large WHERE lower(word) = 'W1x'", [1]],
    ['SELECT count(*), count(DISTINCT kind) FROM small', [5]],
    ['SELECT kind, (SELECT count(small.kind)) FROM small GROUP BY 1', [5]],
  ])('%s', async ([sql, rows]) => {
    expect(await rowsMoved(sql)).toEqual(rows);
  });

  test("have PostgreSQL's types", async () => {
    const client = await sluice.connect();
    const { fields, rows } = await client.query(
      'SELECT count(*), sum(kind) a, sum(id) b, sum(amount) c FROM small',
    );
    expect(fields.map(({ dataTypeID }) => dataTypeID)).toEqual([20, 20, 1700, 1700]);
    expect(rows).toEqual([{ count: '5', a: '10', b: '10', c: '12.50' }]);
  });
});

test("a top and groups take in the transaction's own changes", async () => {
  const top = 'SELECT id FROM large ORDER BY id DESC LIMIT 2';
  const count = 'WITH w AS (TABLE large) SELECT count(*), max(id) FROM w';
  const answers = async () => [await sluice.query(top), await sluice.query(count)].join(' ');
  await inTransaction('INSERT INTO large (id) VALUES (2000)', async () => {
    expect(await answers()).toBe('2000,1399 1401,2000');
    expect(await rowsMoved(top)).toEqual([2]);
  });
  await inTransaction(
    'DELETE FROM large WHERE id > 1397; UPDATE large SET id = -1 WHERE id = 1397',
    async () => {
      expect(await answers()).toBe('1396,1395 1398,1396');
      expect(
        await sluice.query('SELECT word FROM large JOIN (VALUES (-1), (1397)) v(id) USING (id)'),
      ).toEqual([['w1397x']]);
    },
  );
});

test('EXPLAIN shows what will be pushed, and with ANALYZE what was', async () => {
  const text = async (sql: string) => (await sluice.query(`EXPLAIN ${sql}`)).join('\n').replace(/^ +/gm, '');
  const joined = 'SELECT * FROM large JOIN wanted USING (id)';
  expect(await text(joined)).toContain('Join Keys: id from wanted\nSlots Kept');
  expect(await text(`ANALYZE ${joined}`)).toContain('Join Keys: id from wanted (3 keys)\nid IN (1, 2, 3)\n');
  expect(await text('TABLE large ORDER BY day DESC NULLS LAST, id LIMIT 4')).toContain(
    'Pushed Order: day DESC NULLS LAST, id\nPushed Limit: 4',
  );
  expect(await text('SELECT kind, max(day) FROM large WHERE id > 3 GROUP BY 1')).toContain(
    'Pushed Filter: id > 3\nPushed Groups: kind\nPushed Aggregates: max(day)',
  );
});

test("the manual's examples give the rows and the plan that it shows", async () => {
  const page = manualPage('pushdown.md');
  await page.expectShownRows(sluice.query);
  const [{ typed, printed }] = page.transcripts;
  const plan = (await sluice.query(typed)).map(([line]) => ` ${line}\n`).join('');
  expect(plan.replace(/[\d.]+(?= ms$)|(?<=day=.{10}\/).*/gm, '...')).toBe(printed);
});
