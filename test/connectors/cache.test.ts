import { chmod, readdir, rm, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { FIXTURE_COLUMNS } from '../../src/conformance/fixture.js';
import { quoteText } from '../../src/duckdb-sql/quote.js';
import { startFtpServer } from '../support/ftp-server.js';
import { writeFiles, type Files } from '../support/slot-tables.js';
import { rowsOf, startSluice } from '../support/sluice.js';
import { storeTables, withClause } from '../support/store-tables.js';

const [sluice, ftp] = await Promise.all([startSluice({ args: ['--cache-size', '1MB'] }), startFtpServer()]);
afterAll(() => Promise.all([sluice.stop(), ftp.stop()]));
afterEach(() => sluice.query('RESET ALL; RESET ROLE'));
const { table } = storeTables(sluice, 'ftp', ftp.options);

/** Files that were last changed long ago, each time at another second. */
let clock = 1_700_000_000;
async function put(files: Files) {
  await writeFiles(ftp.root, files);
  for (const name of Object.keys(files)) await utimes(join(ftp.root, name), ++clock, clock);
}

async function observed(sql: string) {
  ftp.downloads.length = 0;
  return { rows: (await sluice.query(sql)).flat(), downloads: ftp.downloads.toSorted() };
}

const decoded = (slot: string) =>
  vi.waitFor(async () => {
    const forms = await sluice.query('SELECT form FROM sluice.cache WHERE slot LIKE $1', [slot]);
    expect(forms.flat()).toContain('decoded');
  }, 30_000);

test('a changed, added or removed file shows in the next query, and no other is fetched again', async () => {
  await put({ 'a/1.csv': 'n\n1\n', 'a/2.csv.gz': gzipSync('n\n2\n') });
  const name = await table({ path: 'a/' });
  const sql = `SELECT n FROM ${name} ORDER BY n`;
  expect(await observed(`SELECT n FROM ${name} LIMIT 1`)).toEqual({ rows: ['1'], downloads: ['a/1.csv'] });
  expect(await observed(sql)).toEqual({ rows: ['1', '2'], downloads: ['a/2.csv.gz'] });
  await decoded('a/1.csv');
  expect(await observed(sql)).toEqual({ rows: ['1', '2'], downloads: [] });

  await put({ 'a/1.csv': 'n\n7\n', 'a/3.csv': 'n\n3\n' });
  expect(await observed(sql)).toEqual({ rows: ['2', '3', '7'], downloads: ['a/1.csv', 'a/3.csv'] });
  await rm(join(ftp.root, 'a/2.csv.gz'));
  expect(await observed(sql)).toEqual({ rows: ['3', '7'], downloads: [] });
  expect((await observed(`SET sluice.cache = off; ${sql}`)).downloads).toHaveLength(2);
});

test('a file that could still change within its second is not kept', async () => {
  await writeFiles(ftp.root, { 'young.csv': 'n\n1\n' });
  const soon = new Date(Date.now() + 60_000);
  await utimes(join(ftp.root, 'young.csv'), soon, soon);
  const sql = `SELECT n FROM ${await table({ path: 'young.csv' })}`;
  await sluice.query(sql);
  await writeFiles(ftp.root, { 'young.csv': 'n\n2\n' });
  await utimes(join(ftp.root, 'young.csv'), soon, soon);
  expect(await sluice.query(sql)).toEqual([['2']]);
});

test('queries that want one slot at once download it once, also through other tables', async () => {
  await put({ 'shared.csv': `n\n${'1\n'.repeat(50_000)}` });
  const clients = await Promise.all([1, 2, 3, 4].map(() => sluice.connect()));
  ftp.downloads.length = 0;
  const create = `CREATE TEMP TABLE t (n int) USING ftp ${withClause({ ...ftp.options, path: 'shared.csv' })}`;
  const sums = await Promise.all(clients.map((client) => rowsOf(client, `${create}; SELECT sum(n) FROM t`)));
  expect([sums.flat(2), ftp.downloads]).toEqual([Array(4).fill('50000'), ['shared.csv']]);
});

test('what one login has fetched serves no other, and only an administrator sees the names', async () => {
  const other = await startFtpServer({ root: ftp.root, user: 'bo' });
  await put({ 'private.csv': 'n\n1\n' });
  await sluice.query(`SELECT * FROM ${await table({ path: 'private.csv' })}`);
  await sluice.query(`SELECT * FROM ${await table({ ...other.options, path: 'private.csv' })}`);
  await other.stop();
  expect(other.downloads).toEqual(['private.csv']);
  const wrong = await table({ password: 'wrong', path: 'private.csv' });
  await expect(sluice.query(`SELECT * FROM ${wrong}`)).rejects.toMatchObject({ code: '28P01' });
  expect(await sluice.query('CREATE ROLE clerk; SET ROLE clerk; SELECT * FROM sluice.cache')).toEqual([]);
});

test('stays within its size, and keeps what a running query reads', async () => {
  const content = (n: number) => `n,filler\n${`${n},${'x'.repeat(97)}\n`.repeat(4000)}`;
  await put(
    Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`big${n < 4 ? 'A' : 'B'}/${n}.csv`, content(n)])),
  );
  const reader = await sluice.connect();
  await reader.query(
    `CREATE TEMP TABLE a (n int) USING ftp ${withClause({ ...ftp.options, path: 'bigA/' })}`,
  );
  await reader.query('BEGIN; DECLARE c CURSOR FOR SELECT n FROM a; FETCH 1 FROM c');
  expect(await sluice.query(`SELECT sum(n) FROM ${await table({ path: 'bigB/' })}`)).toEqual([['60000']]);
  const held = "SELECT count(*) FROM sluice.cache WHERE slot LIKE 'bigA/%'";
  expect(await sluice.query(held)).toEqual([['3']]);
  expect((await reader.query('FETCH ALL FROM c')).rowCount).toBe(11_999);
  await reader.query('COMMIT');

  const [[bytes, count]] = await sluice.query('SELECT sum(bytes), count(*) FROM sluice.cache');
  expect(Number(bytes)).toBeLessThanOrEqual(2 ** 20);
  await vi.waitFor(async () => {
    const spooled = await readdir(join(sluice.dataDir, 'scratch/spool'), {
      recursive: true,
      withFileTypes: true,
    });
    expect(spooled.filter((entry) => entry.isFile())).toHaveLength(Number(count));
  });
});

test('a decoded slot gives every value as its bytes do, and a bad one still fails', async () => {
  const more = [
    { name: 'odd_span', type: 'interval', values: ['-1 mons +2 days -00:00:00.000001'] },
    { name: 'clocks', type: 'timetz[]', values: ['{10:00:00+02}'] },
    { name: 'zero', type: 'float8', values: ['0', '-1', 'NaN'] },
    { name: 'zeros', type: 'float4[]', values: ['{0,-0,0.1,NaN}'] },
  ];
  const columns = [...FIXTURE_COLUMNS, ...more];
  const rows = Array.from({ length: 100 }, (_, row) =>
    columns
      .map(({ values }) => values[row % values.length])
      .map((text) => (text === null ? 'NULL' : quoteText(text))),
  );
  await sluice.query(`
    CREATE TABLE kept (${columns.map(({ name, type }) => `${name} ${type}`).join()}) USING file WITH (path = 'all.csv');
    INSERT INTO kept VALUES ${rows.map((row) => `(${row.join()})`).join()}`);
  await writeFiles(sluice.fileRoot, {
    'bad.csv': 'a,b\n1,2\n3,x\n',
    'signs.csv': `v\n${'0\n-0\n'.repeat(50)}`,
  });
  await sluice.query("CREATE TABLE signs (v float8) USING file WITH (path = 'signs.csv')");
  await sluice.query("CREATE TABLE bad (a int, b int) USING file WITH (path = 'bad.csv')");
  await setTimeout(2600);

  const sql = "SELECT * FROM kept WHERE zero >= 0 OR zero = 'NaN'";
  const expected = await sluice.query(sql);
  const others = ['SELECT a FROM bad', 'SELECT v FROM signs'];
  for (const query of [...others, ...others, sql]) await sluice.query(query);
  await decoded('all.csv');
  expect(await sluice.query(sql)).toEqual(expected);
  expect(await sluice.query("SELECT hits FROM sluice.cache WHERE slot = 'all.csv'")).toEqual([['1']]);
  expect(await sluice.query('SELECT v FROM signs LIMIT 2')).toEqual([['0'], ['-0']]);
  await expect(sluice.query('SELECT b FROM bad')).rejects.toThrow('line 3, column "b"');

  // Any change of a local file shows, even of its mode alone.
  await chmod(join(sluice.fileRoot, 'all.csv'), 0o600);
  await sluice.query(sql);
  expect(await sluice.query("SELECT hits FROM sluice.cache WHERE slot = 'all.csv'")).toEqual([['1']]);
});
