import { readdir, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { fileConnector } from '../../src/connectors/file/file-connector.js';
import { openSlotTables, writeFiles } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const filesIn = async (folder: string) =>
  (await readdir(folder, { recursive: true })).filter((name) => /\.\w+$/.test(name)).sort();

describe('selecting files', () => {
  const names = ['a.csv', 'B.CSV', 'c (1).csv', 'd[1].csv', 'sub/e.csv', 'sub/deep/f.csv'];
  const hidden = ['.x.csv', '_SUCCESS', '~$a.csv', 'g.csv.part', '_temporary/h.csv', '.git/i.csv'];
  const files = Object.fromEntries([...names, ...hidden].map((name) => [name, `name\n${name}\n`]));

  test.each([
    [{}, ['B.CSV', 'a.csv', 'c (1).csv', 'd[1].csv', 'sub/deep/f.csv', 'sub/e.csv']],
    [{ path: '*.csv' }, ['B.CSV', 'a.csv', 'c (1).csv', 'd[1].csv']],
    [{ path: '* (1).csv' }, ['c (1).csv']],
    [{ path: 'd[1].csv' }, ['d[1].csv']],
    [{ path: '*/*.csv' }, ['sub/e.csv']],
    [{ path: 's*' }, ['sub/deep/f.csv', 'sub/e.csv']],
    [{ path: '**/{a,f}.csv' }, ['a.csv', 'sub/deep/f.csv']],
    [{ path: '.x.csv' }, ['.x.csv']],
    [{ filename_pattern: 'a.csv|e.*' }, ['a.csv', 'sub/e.csv']],
    [{ path: '*.json' }, []],
  ])('%o', async (options, expected) => {
    expect((await (await tables.over(files, options, 'name text')).rows()).flat()).toEqual(expected);
  });

  test('a missing folder, and a file of no known format, are errors', async () => {
    await expect(tables.table({ path: 'nowhere/' }, 'n int4').rows()).rejects.toMatchObject({
      code: '58P01',
    });
    await expect((await tables.over({ 'README.md': 'x' }, {}, 'n int4')).rows()).rejects.toThrow(
      "does not tell the file's format",
    );
  });

  test('a date in the name gives _slot_date', async () => {
    const dated = { '2024/03/01/a.csv': 'n\n1\n', 'b.csv': 'n\n2\n' };
    const table = await tables.over(dated, { date_in_name: 'yyyy/MM/dd' }, '_slot_date timestamptz');
    expect(await table.rows()).toEqual([['2024-03-01 00:00:00+00'], [null]]);
    const wrong = await tables.over(dated, { date_in_name: 'yyyyMMdd' }, '_slot_date timestamptz');
    await expect(wrong.rows()).rejects.toThrow("no file has a date like 'yyyyMMdd'");
  });
});

describe('the file roots', () => {
  const refused = { code: '42501' };

  test.each(['../scratch', '/', 'data', 'data/x.csv', 'x/../../*'])('%s is out of reach', async (path) => {
    await expect(tables.table({ path }, 'n int4').rows()).rejects.toMatchObject(refused);
    await expect(tables.table({ path }, 'n int4').insert([['1']])).rejects.toMatchObject(refused);
  });

  test('a link is followed only within them', async () => {
    await writeFiles(join(tables.root, '../outside'), { 'secret.csv': 'n\n9\n' });
    const table = await tables.over({ 'a.csv': 'n\n1\n' }, {}, 'n int4');
    await symlink('a.csv', join(table.folder, 'b.csv'));
    await symlink('.', join(table.folder, 'loop'));
    expect(await table.rows()).toEqual([['1'], ['1']]);
    await symlink('../../outside/secret.csv', join(table.folder, 'c.csv'));
    await expect(table.rows()).rejects.toMatchObject(refused);
    await symlink('../outside/new.csv', join(tables.root, 'dangling.csv'));
    await expect(tables.table({ path: 'dangling.csv' }, 'n int4').insert([['1']])).rejects.toMatchObject(
      refused,
    );
  });
});

describe('writing', () => {
  test('a new file fits the glob and carries the date', async () => {
    const table = await tables.over(
      {},
      { path: 'c_*.tsv.gz', date_in_name: 'yyyy-MM-dd' },
      'n int4, s text, _slot text',
    );
    await table.insert([['1', 'a', null]]);
    const [name] = await filesIn(table.folder);
    expect(name).toMatch(/^c_\d{4}-\d\d-\d\d-sluice-.*\.tsv\.gz$/);
    expect(gunzipSync(await readFile(join(table.folder, name))).toString()).toBe('n\ts\n1\ta\n');
  });

  test('a file that the table would not read is not written', async () => {
    const table = await tables.over({}, { filename_pattern: 'x\\d\\.csv' }, 'n int4');
    await expect(table.insert([['1']])).rejects.toThrow('a name that the table would read');
  });

  test('a date pattern cannot lead a new file out of its folder', async () => {
    const table = await tables.over({}, { date_in_name: '../yyyy' }, 'n int4');
    await expect(table.insert([['1']])).rejects.toThrow('a name that the table would read');
  });

  test('one file is continued in its own style', async () => {
    const old = 'Title\r\nPrice;Other;Name\r\n1,5;x;é';
    const table = await tables.over(
      { 'a.csv': Buffer.from(old, 'latin1') },
      { path: 'a.csv' },
      'name text, price numeric',
    );
    await table.insert([['ü', '2.25']]);
    await expect(table.insert([['Ж', '1']])).rejects.toThrow('"Ж" cannot be written in windows-1252');
    expect(await readFile(join(table.folder, 'a.csv'), 'latin1')).toBe(`${old}\r\n"2,25";;ü\r\n`);
  });

  test.each(['a.csv', 'a.json.gz', 'a.parquet'])(
    'commits to %s at the same time all arrive',
    async (path) => {
      const table = await tables.over({}, { path }, 'n int4, s text');
      await Promise.all(['1', '2', '3'].map((n) => table.insert([[n, 'x']])));
      expect((await table.rows('n')).flat().sort()).toEqual(['1', '2', '3']);
      expect(await filesIn(table.folder)).toEqual([path]);
    },
  );

  test.each([
    ['append', ['1', '2']],
    ['overwrite', ['2']],
    ['ignore', ['1']],
    ['error', ['1']],
  ])('save_mode %s', async (save_mode, expected) => {
    for (const path of ['', 'a.csv']) {
      const table = await tables.over({ 'a.csv': 'n\n1\n' }, { path, save_mode }, 'n int4');
      const code = await table.insert([['2']]).catch((error) => error.code);
      expect([code, (await table.rows()).flat()]).toEqual([
        save_mode === 'error' ? '58P02' : undefined,
        expected,
      ]);
    }
  });

  test('a suffix confines an overwrite to its folder', async () => {
    const columns = 'n int4, _user_defined_suffix text';
    const table = await tables.over({ 'a.csv': 'n\n1\n' }, { suffix: 's', save_mode: 'overwrite' }, columns);
    await table.insert([['2', null]]);
    await table.insert([['3', null]]);
    expect((await table.rows()).sort()).toEqual([
      ['1', 'default'],
      ['3', 's'],
    ]);
  });

  test('any partition value comes back, and none leaves its folder', async () => {
    const keys = ['../../x', 'a/b=c%41', '', null, '.tmp', 'é *'];
    const rows = keys.map((key, index) => [key, String(index)]);
    const table = await tables.over({}, { partition_by: 'K', format: 'parquet' }, 'k text, n int4');
    await table.insert(rows);
    expect((await table.rows()).sort()).toEqual(rows.sort());
    expect(await readdir(table.folder)).toHaveLength(keys.length);
  });

  test('partitions that are there are inferred, kept to, and checked', async () => {
    const table = await tables.over({ 'Day=2024-01-01/h=1/a.json': '{"n":1}' });
    expect(await table.schema()).toBe('n bigint, day date, h bigint');
    await table.insert([['2', '2024-01-02', '3']]);
    expect((await filesIn(table.folder))[1]).toMatch(/^day=2024-01-02\/h=3\/sluice-.*\.json$/);
    const bad = await tables.over({ 'h=1.5/a.csv': 'n\n1\n' }, {}, 'n int4, h int4');
    await expect(bad.rows()).rejects.toThrow('h=1.5/a.csv", column "h": invalid input');
  });

  test('an overwrite that fails halfway leaves the old files and no new one', async () => {
    let renames = 0;
    const failing = {
      ...fileConnector,
      open(options, context) {
        const store = fileConnector.open(options, context);
        const rename = store.rename.bind(store);
        store.rename = (from, to) => (++renames > 1 ? Promise.reject(new Error('gone')) : rename(from, to));
        return store;
      },
    };
    const { folder } = await tables.over({ 'k=0/a.csv': 'n\n0\n' });
    const table = tables.table({ path: folder, save_mode: 'overwrite' }, 'k int4, n int4', failing);
    await expect(
      table.insert([
        ['1', '1'],
        ['2', '2'],
      ]),
    ).rejects.toThrow('gone');
    expect(await filesIn(folder)).toEqual(['k=0/a.csv']);
  });
});
