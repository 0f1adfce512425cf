import { readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, expect, test } from 'vitest';
import { startFtpServer } from '../support/ftp-server.js';
import { writeFiles, type Files } from '../support/slot-tables.js';
import { rowsOf, startSluice } from '../support/sluice.js';

const [sluice, ftp] = await Promise.all([startSluice(), startFtpServer()]);
const client = await sluice.connect();
const run = (sql: string, values?: unknown[]) => rowsOf(client, sql, values);
afterEach(() => run('ROLLBACK; RESET ROLE'));
afterAll(() => Promise.all([sluice.stop(), ftp.stop()]));

const YEARS = {
  'year=2023/a.csv': 'n\n1\n2\n',
  'year=2024/b.csv': 'n\n3\n',
  'year=2024/c.csv': 'n\n4\n5\n',
  'year=__HIVE_DEFAULT_PARTITION__/d.csv': 'n\n6\n',
};

async function table(name: string, files: Files = YEARS, columns = 'n int, year int, _slot text', path = '') {
  const folder = join(sluice.fileRoot, name);
  await writeFiles(folder, files);
  await run(`CREATE TABLE ${name} (${columns}) USING file WITH (path = '${name}/${path}')`);
  return folder;
}

async function filesIn(folder: string) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => relative(folder, join(parentPath, name))).sort();
}

const numbers = async (name: string) => (await run(`SELECT n FROM ${name} ORDER BY n`)).join();
const deleted = async (sql: string, values?: unknown[]) => (await client.query(sql, values)).rowCount;

test('DELETE removes just the files for which its condition is true', async () => {
  const folder = await table('exact');
  await run(`CREATE TABLE done AS SELECT 'exact/year=2024/c.csv' AS file`);
  for (const [condition, count, left] of [
    ['WHERE year <> 2024', 2, '3,4,5,6'],
    ['WHERE year IS NULL', 1, '1,2,3,4,5'],
    [`WHERE NOT (year = 2023 OR _slot ~ 'b\\.csv$')`, 2, '1,2,3,6'],
    ['WHERE _slot IN (SELECT file FROM done)', 2, '1,2,3,6'],
    ['WHERE EXISTS (SELECT FROM done WHERE file = _slot)', 2, '1,2,3,6'],
    ['USING done WHERE file = _slot', 2, '1,2,3,6'],
    ['WHERE year = (SELECT year FROM exact WHERE n = 1)', 2, '3,4,5,6'],
    ['WHERE false', 0, '1,2,3,4,5,6'],
    ['', 6, ''],
  ]) {
    await run('BEGIN');
    expect([condition, await deleted(`DELETE FROM exact ${condition}`), await numbers('exact')]).toEqual([
      condition,
      count,
      left,
    ]);
    await run('ROLLBACK');
  }
  await run('EXPLAIN DELETE FROM exact');
  expect(await filesIn(folder)).toEqual(Object.keys(YEARS));
  expect(await deleted('DELETE FROM exact WHERE year = $1', [2024])).toBe(3);
  expect(await filesIn(folder)).toEqual(['year=2023/a.csv', 'year=__HIVE_DEFAULT_PARTITION__/d.csv']);
});

test('what would change part of a file is refused, with a hint', async () => {
  const folder = await table('whole');
  for (const sql of [
    'DELETE FROM whole WHERE year = 2024 AND n = 3',
    'DELETE FROM whole w WHERE EXISTS (SELECT WHERE w.n > 1)',
    'DELETE FROM whole USING (VALUES (1)) AS v (m) WHERE m = n',
    'DELETE FROM whole RETURNING n',
    'UPDATE whole SET year = 1',
  ])
    await expect(run(sql), sql).rejects.toMatchObject({ code: '0A000', hint: expect.any(String) });
  expect(await filesIn(folder)).toEqual(Object.keys(YEARS));
});

test.each(['READ COMMITTED', 'REPEATABLE READ'])(
  'inserts, deletes and savepoints keep their order under %s',
  async (level) => {
    const name = level.replace(' ', '_').toLowerCase();
    await table(name);
    await run(`BEGIN ISOLATION LEVEL ${level}; INSERT INTO ${name} VALUES (7, 2024), (8, 2025); SAVEPOINT a`);
    expect(await deleted(`DELETE FROM ${name} WHERE year = 2024`)).toBe(4);
    expect(await deleted(`DELETE FROM ${name} WHERE year = 2024`)).toBe(0);
    await run(`INSERT INTO ${name} VALUES (9, 2024); SAVEPOINT b; TRUNCATE ${name}`);
    expect(await numbers(name)).toBe('');
    await expect(run('SELECT 1 / 0')).rejects.toThrow('division by zero');
    await run('ROLLBACK TO b');
    expect(await numbers(name)).toBe('1,2,6,8,9');
    await run('ROLLBACK TO a');
    expect(await numbers(name)).toBe('1,2,3,4,5,6,7,8');
    await run(`DELETE FROM ${name} WHERE year >= 2025 OR year = 2023; INSERT INTO ${name} VALUES (10, 2023)`);
    expect(await sluice.query(`SELECT count(*) FROM ${name}`)).toEqual([['6']]);
    await run('COMMIT');
    expect(await numbers(name)).toBe('3,4,5,6,7,10');
  },
);

test('rows copied out of a file outlive its deletion', async () => {
  await table('rewritten');
  const where = `_slot LIKE '%a.csv'`;
  await run(
    `INSERT INTO rewritten SELECT * FROM rewritten WHERE ${where} AND n > 1; DELETE FROM rewritten WHERE ${where}`,
  );
  expect(await numbers('rewritten')).toBe('2,3,4,5,6');
});

test('a table of one file, or of none yet, can be truncated and filled', async () => {
  const folder = await table('one', { 'a.csv': 'n\n1\n' }, 'n int', 'a.csv');
  await run('TRUNCATE one; INSERT INTO one VALUES (2)');
  expect(await readFile(join(folder, 'a.csv'), 'utf8')).toBe('n\n2\n');
  await run('TRUNCATE one');
  expect(await numbers('one')).toBe('');
  await run('INSERT INTO one VALUES (3)');
  expect(await numbers('one')).toBe('3');
  await run(`CREATE TABLE fresh (n int) USING file WITH (path = 'fresh/', save_mode = 'error')`);
  for (const n of [1, 2]) await run(`TRUNCATE fresh; INSERT INTO fresh VALUES (${n})`);
  expect(await numbers('fresh')).toBe('2');
});

test('a write that fails keeps the files that it was to replace', async () => {
  const folder = await table('kept', { 'a.txt': 'x\n' }, 'value text');
  await expect(run('TRUNCATE kept; INSERT INTO kept VALUES (NULL)')).rejects.toThrow('cannot be NULL');
  expect(await filesIn(folder)).toEqual(['a.txt']);
});

test('a file that has changed, gone or come since the DELETE is not removed unseen', async () => {
  const folder = await table('raced', { 'a.csv': 'n\n1\n', 'b.csv': 'n\n2\n' }, 'n int');
  const { atime, mtime } = await stat(join(folder, 'b.csv'));
  await run('BEGIN; TRUNCATE raced; INSERT INTO raced VALUES (9)');
  await writeFiles(folder, { 'b.csv': 'n\n3\n' });
  await utimes(join(folder, 'b.csv'), atime, mtime);
  await expect(run('COMMIT')).rejects.toMatchObject({
    code: '40001',
    message: expect.stringContaining('b.csv" has changed'),
  });
  expect(await filesIn(folder)).toEqual(['a.csv', 'b.csv']);
  await run('BEGIN; TRUNCATE raced');
  await rm(join(folder, 'b.csv'));
  await expect(run('COMMIT')).rejects.toThrow('b.csv" has gone');
  await run('BEGIN; TRUNCATE raced');
  await writeFiles(folder, { 'c.csv': 'n\n4\n' });
  await run('COMMIT');
  expect(await filesIn(folder)).toEqual(['c.csv']);
});

test('a damaged file can be deleted, with a warning', async () => {
  const files = {
    'a.csv': 'n,m\n1,2\n',
    'b.csv.gz': gzipSync('n,m\n1,2\n').subarray(0, 15),
    'c.csv': 'n,m\n1,2\n3\n',
  };
  const folder = await table('damaged', files, 'n int, m int');
  const warnings: unknown[] = [];
  client.on('notice', ({ message }) => warnings.push(message));
  expect(await deleted('DELETE FROM damaged')).toBe(1);
  expect(warnings.sort()).toEqual(
    ['b.csv.gz', 'c.csv'].map(
      (name) => `the rows of "damaged/${name}" are deleted, but could not be counted`,
    ),
  );
  expect(await filesIn(folder)).toEqual([]);
});

test('deleting takes the privilege, and a transaction that may write', async () => {
  await table('guarded');
  await run('CREATE ROLE clerk; GRANT SELECT, INSERT ON guarded TO clerk');
  for (const sql of ['TRUNCATE guarded', 'DELETE FROM guarded', 'EXPLAIN ANALYZE DELETE FROM guarded']) {
    await expect(run(`SET ROLE clerk; ${sql}`)).rejects.toMatchObject({ code: '42501' });
    await expect(run(`SET TRANSACTION READ ONLY; ${sql}`)).rejects.toMatchObject({ code: '25006' });
  }
  await expect(run('TRUNCATE guarded; SET ROLE clerk; INSERT INTO guarded VALUES (1)')).rejects.toMatchObject(
    { code: '0A000' },
  );
  expect(await numbers('guarded')).toBe('1,2,3,4,5,6');
  await run('GRANT TRUNCATE ON guarded TO clerk; SET ROLE clerk; TRUNCATE guarded');
  expect(await numbers('guarded')).toBe('');
});

test('over FTP, DELETE fetches only what it removes, and TRUNCATE nothing', async () => {
  await writeFiles(ftp.root, { 'd/2024-03-01.csv': 'n\n1\n2\n', 'd/2024-03-02.csv': 'n\n3\n' });
  const login = Object.entries(ftp.options).map(([name, value]) => `${name} = '${value}'`);
  await run(`CREATE TABLE days USING ftp WITH (${login.join()}, path = 'd/', date_in_name = 'yyyy-MM-dd')`);
  ftp.downloads.length = 0;
  expect(await deleted(`DELETE FROM days WHERE _slot_date < '2024-03-02'`)).toBe(2);
  expect(await filesIn(join(ftp.root, 'd'))).toEqual(['2024-03-02.csv']);
  await run('TRUNCATE days');
  expect(await filesIn(join(ftp.root, 'd'))).toEqual([]);
  expect(ftp.downloads).toHaveLength(1);
});
