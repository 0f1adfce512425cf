import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { writeFiles, type Files } from '../support/slot-tables.js';
import { rowsOf, startSluice } from '../support/sluice.js';

const sluice = await startSluice();
afterAll(() => sluice.stop());
const client = await sluice.connect();
const notices: unknown[] = [];
client.on('notice', ({ message }) => notices.push(message));

function run(sql: string) {
  notices.length = 0;
  return rowsOf(client, sql);
}

async function table(name: string, files: Files, columns = 'n int, m int', options = '') {
  await writeFiles(join(sluice.fileRoot, name), files);
  await run(
    `CREATE TABLE ${name} (${columns}) USING file WITH (path = '${name}/', on_error = 'skip' ${options})`,
  );
}

const numbers = async (from: string) => (await run(`SELECT n FROM ${from} ORDER BY n`)).join();
const rejectsOf = (name: string, columns = 'line, column_name, message, raw_text') =>
  run(`SELECT ${columns} FROM sluice.rejects WHERE table_name = '${name}' ORDER BY file, line`);

test('bad CSV rows are left out, counted and shown with their lines', async () => {
  const lines = [
    'n,m,s',
    '1,1,"a',
    'b"',
    '2,2',
    '',
    '3,x,c',
    '4,4,d,e',
    '5,5,"open',
    '6,6,f',
    '7,7,"g"',
    '8,8,h,,',
    'y,z,i',
    '9,9,"j',
  ];
  await table('csv', { 'a.csv': lines.join('\r\n') }, 'n int, m int, s text');
  expect(await numbers('csv')).toBe('1,6,7,8');
  expect(notices).toEqual(['table "csv": skipped 6 bad rows']);
  expect(await rejectsOf('csv')).toEqual([
    ['4', null, 'the row has 2 fields, but the header (line 1) has 3', '2,2'],
    ['6', 'm', 'invalid input syntax for type integer: "x"', '3,x,c'],
    ['7', null, 'the row has 4 fields, but the header (line 1) has 3', '4,4,d,e'],
    ['8', null, 'a quoted field is not closed where it ends', '5,5,"open'],
    ['12', 'n', 'invalid input syntax for type integer: "y"', 'y,z,i'],
    ['13', null, 'a quoted field is not closed where it ends', '9,9,"j'],
  ]);
  await run(`CREATE TABLE strict (n int, m int, s text) USING file WITH (path = 'csv/')`);
  await expect(run('SELECT * FROM strict')).rejects.toThrow('file "csv/a.csv", line');
});

test('without a header, the first row can be the bad one', async () => {
  await table(
    'bare',
    { 'a.csv': '1,1,1\n2,2\n3,3\n7,7,""\n', 'b.csv': '4\n5,\n6,\n8,"8"\t\n' },
    undefined,
    `, header = false, delimiter = ','`,
  );
  expect(await numbers('bare')).toBe('2,3,5,6');
});

test('broken JSON lines are left out, wherever they stand', async () => {
  const lines = [
    '{"n": 1',
    '{"n": 2}',
    '\u00a0',
    '[3]',
    '{"n": 4, "m": 1.5}',
    '{"n": 5, "x": NaN,}',
    '{"n": 6, "x": "\\ud800"}',
    '{"n": 7}',
    '{"n": 8}',
    '{"n": "\\u0000"}',
  ];
  await table('lines', {
    'a.jsonl': lines.join('\n'),
    'b.json': '[{"n": 9},\n {"n": "x"}]',
    'c.json': '{\n"n": 10\n}',
  });
  expect(await numbers('lines')).toBe('2,5,7,8,9,10');
  expect(await rejectsOf('lines', 'line, column_name, raw_text')).toEqual([
    ['1', null, lines[0]],
    ['4', null, '[3]'],
    ['5', 'm', lines[4]],
    ['7', null, lines[6]],
    ['10', 'n', lines[9]],
    ['2', 'n', '{"n":"x"}'],
  ]);
});

test.each([
  ['parquet', /^row 2: invalid/],
  ['xlsx', /row 3: invalid/],
  ['text', /^invalid/],
])('a value of a %s file that does not fit is left out', async (format, message) => {
  await run(
    `CREATE TABLE ${format}_out USING file WITH (path = 'as_${format}/', format = '${format}') AS SELECT unnest(ARRAY['1', 'x', '3']) AS n`,
  );
  await table(`as_${format}`, {}, 'n int');
  expect(await numbers(`as_${format}`)).toBe('1,3');
  expect(await rejectsOf(`as_${format}`, 'column_name, message')).toEqual([
    ['n', expect.stringMatching(message)],
  ]);
});

test.each(['on', 'off'])('the same rows go whatever the query reads, with pushdown %s', async (setting) => {
  const name = `same_${setting}`;
  await table(
    name,
    { 'k=1/a.csv': 'n,m\n1,1\n0,x\n2,2\n', 'k=2/a.csv': 'n,m\n3,3\n', 'k=3/a.csv': 'n,m\ny,4\n5,5\n' },
    'n int, m int, k int',
  );
  await run(`SET sluice.pushdown = ${setting}`);
  expect(await run(`SELECT count(*) FROM ${name}`)).toEqual([['4']]);
  expect((await run(`SELECT k FROM ${name} ORDER BY k`)).join()).toBe('1,1,2,3');
  expect(await numbers(`${name} WHERE 6 / n > 2`)).toBe('1,2');
  expect(await run(`SELECT m FROM ${name} LIMIT 4`)).toHaveLength(4);
  expect(await run(`SELECT count(*) FROM ${name} a JOIN ${name} b USING (n)`)).toEqual([['4']]);
  expect(notices).toEqual([`table "${name}": skipped 2 bad rows`]);
  expect((await client.query(`DELETE FROM ${name} WHERE k = 1`)).rowCount).toBe(2);
  await run('RESET sluice.pushdown');
});

test('columns are inferred from the rows that can be split', async () => {
  await table('inferred', { 'a.csv': 'n,m\n1,1\nx\n2,2\n' }, '');
  expect(await run('SELECT sum(n + m) FROM inferred')).toEqual([['6']]);
});

test.each([
  ['cut', { 'a.csv.gz': gzipSync('n,m\n1,2\n'.repeat(99)).subarray(0, -9) }, 'cut short'],
  ['unclosed', { 'a.json': '[\n{"n": 1}\n' }, 'not closed'],
  ['spanning', { 'a.json': '{\n"n": 1\n}\n{\n"n" 2\n}\n' }, 'invalid JSON'],
])('a file that is %s still fails the statement', async (name, files, message) => {
  await table(name, files);
  await expect(numbers(name)).rejects.toThrow(message);
});

test('a role sees its own rejects, and none of what a view hides from it', async () => {
  await table('private', { 'a.csv': 'n,m\n1,1\n2,secret\n' });
  await run(
    'CREATE VIEW shown AS SELECT n FROM private; CREATE ROLE ann; GRANT SELECT ON shown, bare TO ann',
  );
  await run('SET ROLE ann; SELECT * FROM shown; SELECT * FROM bare');
  expect(notices).toHaveLength(2);
  expect(await run('SELECT DISTINCT role, table_name FROM sluice.rejects')).toEqual([['ann', 'bare']]);
  await run('RESET ROLE');
});

test('all rejects are counted, and a bounded number kept', async () => {
  await table('many', {
    'a.csv': `n,m\n1,1\n${'x'.repeat(2000)}\n${'1,2,3\n'.repeat(600)}${'x,1\n'.repeat(600)}`,
  });
  expect(await numbers('many')).toBe('1');
  expect(notices).toEqual(['table "many": skipped 1201 bad rows']);
  const kept = 'SELECT count(*), max(length(raw_text)) FROM sluice.rejects';
  expect(await run(`${kept} WHERE table_name = 'many'`)).toEqual([['1000', '1000']]);
  await run('SELECT FROM many;'.repeat(10));
  expect(await run(kept)).toEqual([['10000', '1000']]);
});
