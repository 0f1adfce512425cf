import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { startFtpServer } from '../support/ftp-server.js';
import { manualPage, redirected } from '../support/manual.js';
import { writeFiles } from '../support/slot-tables.js';
import { startSluice } from '../support/sluice.js';

const [sluice, ftp] = await Promise.all([startSluice(), startFtpServer()]);
afterAll(() => Promise.all([sluice.stop(), ftp.stop()]));

const login = Object.entries(ftp.options)
  .map(([name, value]) => `${name} = '${value}'`)
  .join(', ');

test('a filter on _slot_date spares the other downloads', async () => {
  const days = Array.from({ length: 30 }, (_, index) => String(index + 1).padStart(2, '0'));
  await writeFiles(
    ftp.root,
    Object.fromEntries(days.map((day) => [`c/2024-03-${day}.csv.gz`, gzipSync(`N\n${+day}\n`)])),
  );
  await sluice.query(
    `CREATE TEMP TABLE c USING ftp WITH (${login}, path = 'c/*.csv.gz', date_in_name = 'yyyy-MM-dd')`,
  );
  ftp.downloads.length = 0;
  expect(await sluice.query(`SELECT sum(N) FROM c WHERE _slot_date >= '2024-03-27'`)).toEqual([['114']]);
  expect(ftp.downloads).toHaveLength(4);
});

test('rows go to their partitions, and a filter reads only its own', async () => {
  await sluice.query(`
    CREATE TABLE p USING ftp WITH (${login}, path = 'p/', format = 'parquet', partition_by = 'k, day') AS
    SELECT n, nullif(n % 3, 0) AS k, DATE '2024-01-01' + n % 2 AS day FROM generate_series(1, 12) AS n`);
  expect((await readdir(join(ftp.root, 'p'))).sort()).toEqual(['k=1', 'k=2', 'k=__HIVE_DEFAULT_PARTITION__']);
  expect(await sluice.query('SELECT count(*), count(k), sum(n) FROM p')).toEqual([['12', '8', '78']]);
  ftp.downloads.length = 0;
  expect(await sluice.query(`SELECT n FROM p WHERE k = 1 AND day > '2024-01-01' ORDER BY n`)).toEqual([
    ['1'],
    ['7'],
  ]);
  expect(ftp.downloads).toHaveLength(1);
});

test('what is written is laid out as Spark reads it', async () => {
  const place = "USING file WITH (path = 'spark/', format = 'parquet', compression = 'gzip'";
  await sluice.query(`CREATE TEMP TABLE jan ${place}, suffix = 'jan') AS SELECT 1 AS n`);
  await sluice.query(`CREATE TEMP TABLE plain ${place}) AS SELECT 2 AS n`);
  const slots = (await sluice.query('SELECT _slot FROM plain ORDER BY n')).map(([slot]) => slot!);
  expect(slots.map((slot) => slot.replace(/sluice-[^.]*/, '*'))).toEqual([
    'spark/_user_defined_suffix=jan/*.parquet',
    'spark/_user_defined_suffix=default/*.parquet',
  ]);
  const bytes = await readFile(join(sluice.fileRoot, slots[0]));
  expect([bytes.toString('latin1', 0, 4), bytes.includes('1f8b08', 'hex')]).toEqual(['PAR1', true]);
});

test("Spark's habits get a hint", async () => {
  await writeFiles(sluice.fileRoot, { 'escaped.csv': '1,"say \\"hi\\""\n' });
  for (const [using, advice] of [
    ["csv WITH (path = 'a.csv')", 'is the option "format" of a store'],
    ["fil WITH (path = 'a.csv')", 'Did you mean "file"'],
    ["file WITH (path = 's3a://bucket/a.csv')", 'must be a path, not a URL'],
    ["file WITH (path = 'escaped.csv')", 'Set the option "escape"'],
  ]) {
    const { message, hint } = await sluice
      .query(`CREATE TEMP TABLE hinted USING ${using}`)
      .catch((error) => error);
    expect(`${message} ${hint}`).toContain(advice);
  }
});

test('a table can be overwritten from itself', async () => {
  await writeFiles(sluice.fileRoot, { 'self/a.csv': 'n\n1\n2\n' });
  await sluice.query(`CREATE TABLE self USING file WITH (path = 'self/', save_mode = 'overwrite')`);
  await sluice.query('INSERT INTO self (n) SELECT n * 10 FROM self');
  expect(await sluice.query('SELECT n FROM self ORDER BY n')).toEqual([['10'], ['20']]);
  await sluice.query('EXPLAIN INSERT INTO self (n) VALUES (1)');
  await sluice.query('BEGIN; SAVEPOINT s; INSERT INTO self (n) VALUES (1); ROLLBACK TO s; COMMIT');
  expect(await sluice.query('SELECT count(*) FROM self')).toEqual([['2']]);
  await sluice.query('INSERT INTO self (n) SELECT n FROM self WHERE n < 0');
  expect(await sluice.query('SELECT n FROM self')).toEqual([]);
});

test("times in files are in UTC, whatever the connection's zone", async () => {
  await writeFiles(sluice.fileRoot, { 'at.csv': 'at\n2024-01-01 10:00:00\n' });
  await sluice.query(`
    SET TIME ZONE 'Asia/Tokyo';
    CREATE TABLE times (at timestamptz) USING file WITH (path = 'at.csv');
    INSERT INTO times VALUES ('2024-01-01 10:00:00')`);
  expect(await sluice.query('SELECT at FROM times')).toEqual([
    ['2024-01-01 19:00:00+09'],
    ['2024-01-01 10:00:00+09'],
  ]);
  await sluice.query('RESET TIME ZONE');
});

test('a bad value far into a result names the table, file, line and column', async () => {
  await writeFiles(sluice.fileRoot, { 'late.csv': `n\n${'1\n'.repeat(300_000)}1.5\n` });
  await sluice.query(`CREATE TABLE late (n integer) USING file WITH (path = 'late.csv')`);
  await expect(sluice.query('SELECT n FROM late')).rejects.toMatchObject({
    code: '22P02',
    message:
      'table "late": file "late.csv", line 300002, column "n": invalid input syntax for type integer: "1.5"',
  });
});

test.each([`path = 'none.csv'`, `path = 'none/', partition_by = 'k'`])(
  'a table made of no rows can be read: %s',
  async (options) => {
    await sluice.query(
      `CREATE TABLE nothing USING file WITH (${options}) AS SELECT 1 AS n, 2 AS k WHERE false`,
    );
    expect(await sluice.query('SELECT count(*) FROM nothing')).toEqual([['0']]);
    await sluice.query('DROP TABLE nothing');
  },
);

test("a schema in Spark's DDL gives the columns", async () => {
  await writeFiles(sluice.fileRoot, { 's.json': '{"ID":1,"a b":1.5,"tags":["x"],"s":{"k":1}}' });
  const schema = 'Id LONG NOT NULL, `a b` DECIMAL(4, 2), tags ARRAY<STRING>, s STRUCT<k: INT, l: INT>';
  await sluice.query(`CREATE TEMP TABLE s USING file WITH (path = 's.json', schema = '${schema}')`);
  expect(await sluice.query('SELECT id, "a b", tags, s, _slot FROM s')).toEqual([
    ['1', '1.50', '{x}', '{"k": 1}', 's.json'],
  ]);
  await expect(sluice.query(`CREATE TEMP TABLE u USING file WITH (schema = 'a LNOG')`)).rejects.toThrow(
    'option "schema" has the unknown type "lnog"',
  );
});

test('a filter on a partition spares the listing of the others', async () => {
  await writeFiles(sluice.fileRoot, { 'parts/k=1/a.csv': 'n\n1\n', 'parts/k=2/notes.unknown': '' });
  await sluice.query(`CREATE TEMP TABLE parts (n int, k int) USING file WITH (path = 'parts')`);
  expect(await sluice.query('SELECT n FROM parts WHERE k IN (1, 3)')).toEqual([['1']]);
  await expect(sluice.query('SELECT n FROM parts')).rejects.toThrow('notes.unknown');
});

test("the manual's examples of files give the rows that they show", () =>
  manualPage('files.md').expectShownRows(sluice.query));

test("the manual's example of FTP gives its rows, and the query downloads no other day's file", async () => {
  const page = manualPage('connectors/ftp.md');
  await writeFiles(ftp.root, { ...page.files, 'clicks/2024-03-01.csv': 'page,seconds\n/,1\n' });
  await page.expectShownRows((sql) => {
    ftp.downloads.length = 0;
    return redirected(sluice.query, ftp.options)(sql);
  });
  expect(ftp.downloads).toEqual(Object.keys(page.files));
});

test('a timeout ends a statement that waits for a silent server, and closes its connection', async () => {
  const mute = createServer().listen(0, '127.0.0.1');
  const closed = once(mute, 'connection').then(([socket]) => once(socket.resume(), 'close'));
  await once(mute, 'listening');
  const { port } = mute.address() as AddressInfo;
  await sluice.query(
    `CREATE TEMP TABLE mute (n int) USING ftp WITH (host = '127.0.0.1', port = ${port}, timeout = '1h')`,
  );
  await sluice.query('SET statement_timeout = 1500');
  await expect(sluice.query('SELECT n FROM mute')).rejects.toMatchObject({ code: '57014' });
  await sluice.query('RESET statement_timeout');
  await closed;
  mute.close();
});
