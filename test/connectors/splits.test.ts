import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { balance } from '../../src/catalog/splits/balance.js';
import { manualPage } from '../support/manual.js';
import { seededRandom } from '../support/seeded-random.js';
import { rowsOf, startSluice } from '../support/sluice.js';
import { expectEvenSplits, readSplits } from '../support/splits.js';
import { eventually } from '../support/streams.js';
import { threeNodes } from './ryft/three-nodes.js';

const sluice = await startSluice();
afterAll(() => sluice.stop());
const { query } = sluice;

const lines = (count: number) => '1000\n'.repeat(count);
const records = (count: number) => '{"n":1}\n'.repeat(count);
const counts = async (table: string, count: number) =>
  (await readSplits(sluice, table, count)).map(({ rows }) => rows);

/** A table of one column over files with so many rows each. */
async function files(table: string, rowCounts: Record<string, number>) {
  await mkdir(join(sluice.fileRoot, table), { recursive: true });
  for (const [name, count] of Object.entries(rowCounts))
    await writeFile(join(sluice.fileRoot, table, `${name}.csv`), lines(count));
  await query(
    `CREATE TABLE IF NOT EXISTS ${table} (n int) USING file WITH (path = '${table}/', header = false)`,
  );
  return table;
}

test("the manual's example gives the rows that it shows", async () => {
  await mkdir(join(sluice.fileRoot, 'sales'));
  for (let n = 1; n <= 8; n++) await writeFile(join(sluice.fileRoot, `sales/${n}.csv`), `amount\n${n}\n`);
  // The page's init files are run with the servers that they need.
  await manualPage('scale-out.md').expectShownRows(async (sql) =>
    /env:|SERVER|STREAM/.test(sql) ? [] : query(sql),
  );
});

test('no split is heavier than an even share and one piece', () => {
  const random = seededRandom(7);
  for (let round = 0; round < 500; round++) {
    const sizes = Array.from({ length: 1 + random.below(60) }, () =>
      random.below(random.pick([2, 10, 1000])),
    );
    const count = 1 + random.below(12);
    const { owners, shares } = balance(sizes, count);
    const total = sizes.reduce((sum, size) => sum + size);
    const loads = shares.map((_, owner) =>
      sizes.reduce((sum, size, at) => sum + (owners[at] === owner ? size : 0), 0),
    );
    const given = JSON.stringify({ sizes, count });
    expect([...new Set(owners)], given).toEqual([...shares.keys()]);
    expect(shares.length, given).toBeLessThanOrEqual(count);
    expect(Math.max(...loads), given).toBeLessThanOrEqual(total / count + Math.max(...sizes));
    if (total > 0) expect(shares, given).toEqual(loads.map((load) => load / total));
  }
});

describe('files', () => {
  test('are balanced by size, also around a large one', async () => {
    const small = (prefix: string) => Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`${prefix}${n}`, 10]));
    const table = await files('skewed', { ...small('a'), m: 100, ...small('z') });
    const splits = await expectEvenSplits(sluice, table, { count: 2, total: 200, slack: 0 });
    expect(splits.map(({ share }) => share)).toEqual([0.5, 0.5]);
    expect(await counts(table, 1e9)).toHaveLength(11);
  });

  test('that come later lie in exactly one split, whatever their names', async () => {
    const table = await files('late', { b: 1, "d'); --": 1, 'f\\%': 1, '\uff5e': 1, '😀': 1 });
    const splits = await expectEvenSplits(sluice, table, { count: 5, total: 5 });
    await files('late', { A: 1, c: 1, e: 1, '\ufffd': 1, '😎': 1 });
    const each = splits.map(({ predicate }) => `SELECT _slot FROM late WHERE n > 0 AND ${predicate}`);
    const all = `SELECT count(*), count(DISTINCT _slot) FROM (${each.join(' UNION ALL ')}) AS s`;
    expect(await query(all)).toEqual([['10', '10']]);
    expect(await query(`SET sluice.pushdown = off; ${all}`)).toEqual([['10', '10']]);
    await query('RESET sluice.pushdown');
    await query('BEGIN; INSERT INTO late VALUES (1)');
    expect(await query(all)).toEqual([['11', '10']]);
    await query('ROLLBACK');
  });

  test('of a Delta table are split too, and a changed row has no file yet', async () => {
    await query(`CREATE TABLE lake USING file WITH (path = 'lake', format = 'delta', partition_by = 'p') AS
      SELECT n, n % 4 AS p FROM generate_series(1, 400) AS n`);
    await expectEvenSplits(sluice, 'lake', { total: 400 });
    await query(
      'BEGIN; UPDATE lake SET n = 0 WHERE n < 3; DELETE FROM lake WHERE n = 3; INSERT INTO lake VALUES (0, 0)',
    );
    expect(await query('SELECT count(*), count(_slot), sum(n) FROM lake')).toEqual([['400', '397', '80194']]);
    await query('ROLLBACK');
  });
});

describe('Ryft', () => {
  const register = async (name: string, url: string, more = "files = '*.json'") => {
    await query(`CREATE TABLE ${name} (n int) USING ryft WITH (url = '${url}', ${more})`);
    return name;
  };

  test('is split by file on one node, and by node where names repeat', async () => {
    const same = { 'a.json': records(30) };
    const { urls, searched } = await threeNodes(
      { 'a.json': records(10), 'b.json': records(20), 'c.json': records(10), 'd.json': records(20) },
      same,
      { 'a.json': records(31) },
    );
    const [byFile] = await expectEvenSplits(sluice, await register('one_node', urls[0]), {
      count: 2,
      total: 60,
      slack: 0,
    });
    expect(byFile.predicate).toContain('"_file"');

    const table = await register('two_nodes', `${urls[1]};${urls[2]}`);
    const [, byNode] = await expectEvenSplits(sluice, table, { count: 2, total: 61 });
    searched();
    await query(`SELECT * FROM ${table} WHERE ${byNode.predicate}`);
    expect([byNode.predicate, searched()]).toEqual([`("_host" >= 'n3')`, ['n3']]);
  });

  test('is not split by what a failover or a catalog would blur', async () => {
    const copy = { 'a.json': records(5) };
    const { urls } = await threeNodes(copy, copy, { 'a.json': records(6) });
    expect(await counts(await register('replicated', `${urls[0]}|${urls[1]};${urls[2]}`), 2)).toEqual([11]);
    const table = await register('packed', urls[0], "catalog = 'c.json'");
    for (const n of [1, 2]) await query(`INSERT INTO ${table} VALUES (${n})`);
    expect(await counts(table, 2)).toEqual([2]);
  });
});

test('what cannot be cut is one split', async () => {
  await files('empty', {});
  await query('CREATE TABLE plain (n int); CREATE VIEW seen AS SELECT * FROM empty');
  for (const table of ['empty', 'plain', 'public.seen', await files('single', { a: 1 })])
    expect(await query(`SELECT * FROM sluice.splits('${table}', 4)`)).toEqual([['1', 'true', '1']]);
});

test('bad arguments and missing rights are refused', async () => {
  await files('guarded', { a: 1, b: 1 });
  for (const args of [
    "'guarded'",
    "'guarded', 0",
    "'guarded', -1",
    "'guarded', 1.5",
    "'guarded', 'x'",
    "'guarded', NULL",
  ])
    await expect(query(`SELECT * FROM sluice.splits(${args})`), args).rejects.toMatchObject({
      code: '22023',
    });
  await expect(query("SELECT * FROM sluice.splits('nothing', 2)")).rejects.toMatchObject({ code: '42P01' });
  await query("CREATE USER ann PASSWORD 'ann'");
  const ann = await sluice.connect({ user: 'ann', password: 'ann' });
  await expect(rowsOf(ann, "SELECT * FROM sluice.splits('guarded', 2)")).rejects.toMatchObject({
    code: '42501',
  });
});

test('an undeclared split column is found by name alone, and after all others', async () => {
  await files('bare', { a: 1, b: 2 });
  await query(
    "CREATE TABLE other AS SELECT 'own' AS _slot; CREATE VIEW named AS SELECT _slot AS file FROM bare",
  );
  for (const [sql, rows] of [
    ["SELECT *, to_json(bare) FROM bare WHERE _slot = 'bare/a.csv'", [['1000', '{"n":1000}']]],
    [
      'SELECT _slot, count(*) FROM bare AS b (m) GROUP BY b._slot ORDER BY 1',
      [
        ['bare/a.csv', '1'],
        ['bare/b.csv', '2'],
      ],
    ],
    [
      'SELECT DISTINCT _slot, max(bare._slot) OVER () FROM other LEFT JOIN bare ON true',
      [['own', 'bare/b.csv']],
    ],
    ['SELECT (SELECT max(_slot || n) FROM bare) FROM other', [['own1000']]],
    ['SELECT (SELECT _slot) FROM bare ORDER BY _slot LIMIT 1', [['bare/a.csv']]],
    ['SELECT min(file) FROM named', [['bare/a.csv']]],
  ] as const)
    expect(await query(sql), sql).toEqual(rows);
  await expect(query('SELECT _slot FROM bare a, bare b')).rejects.toMatchObject({ code: '42702' });
  await expect(query('SELECT _slot FROM bare GROUP BY n')).rejects.toMatchObject({ code: '42803' });

  await query(`ALTER TABLE bare OPTIONS (ADD settle_time '10ms'); CREATE TABLE taken (file text);
    CREATE STREAM taking WITH (every = '20ms') AS INSERT INTO taken SELECT DISTINCT _slot FROM bare`);
  await eventually(() => query('SELECT file FROM taken ORDER BY 1')).toEqual([
    ['bare/a.csv'],
    ['bare/b.csv'],
  ]);
  await query('DROP STREAM taking');
});

test('sluice.tables tells which take inserts from several servers at once', async () => {
  const answers = {
    "file WITH (path = 'a/')": 't',
    "file WITH (path = 'a/*.csv')": 't',
    "file WITH (path = 'a', format = 'delta')": 't',
    "file WITH (path = 'a.csv')": 'f',
    "file WITH (path = 'a/', save_mode = 'overwrite')": 'f',
    "file WITH (path = 'a', format = 'delta', save_mode = 'ignore')": 'f',
    "ryft WITH (url = 'http://127.0.0.1:1', files = 'a/')": 't',
    "ryft WITH (url = 'http://127.0.0.1:1', files = 'a.json')": 'f',
    "ryft WITH (url = 'http://127.0.0.1:1', files = 'a/', overwrite = true)": 'f',
    heap: 'f',
  };
  for (const [using, answer] of Object.entries(answers)) {
    const sql = `DROP TABLE IF EXISTS asked; CREATE TEMP TABLE asked (n int) USING ${using};
      SELECT concurrent_inserts FROM sluice.tables WHERE name = 'asked'`;
    expect(await query(sql), using).toEqual([[answer]]);
  }
});
