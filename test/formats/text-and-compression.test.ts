import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const rowsOf = async (name: string, content: string | Buffer) =>
  (await tables.over({ [name]: content })).rows();

test.each(['\n', '\r\n', '\r'])('each line of text that ends in %j is a row', async (end) => {
  const lines = ['', 'a,"b', '', ' c\t', '\\N', ''];
  expect(await rowsOf('a.log', lines.map((line) => line + end).join(''))).toEqual(
    lines.map((line) => [line]),
  );
});

test('text is written as it is', async () => {
  const table = await tables.over({}, { format: 'text' }, 'line text');
  await table.insert([['a,"b'], [''], [' ']]);
  expect(await table.rows()).toEqual([['a,"b'], [''], [' ']]);
  await expect(table.insert([['a\nb']])).rejects.toThrow('cannot be NULL or hold a line break');
});

describe.each([
  ['gzip', 'a.csv', Buffer.concat([gzipSync('n\n1\n'), gzipSync('2\n')])],
  ['zstd', 'a.csv.zst', Buffer.from('KLUv/QRYMQAAbgoxCjIKMQCZjg==', 'base64')],
  // It holds a.csv, d/b.json and __MACOSX/._a.csv.
  [
    'zip',
    'a.zip',
    Buffer.from(
      'UEsDBAoAAAAAAIZglV1WNKLRBAAAAAQAAAAFAAAAYS5jc3ZuCjEKUEsDBAoAAAAAAIZglV3Kr/iHCAAAAAgAAAAIAAAAZC9iLmpzb257Im4iOjJ9ClBLAwQKAAAAAACGYJVdHwjqRgIAAAACAAAAEAAAAF9fTUFDT1NYLy5fYS5jc3Z4ClBLAQIeAwoAAAAAAIZglV1WNKLRBAAAAAQAAAAFAAAAAAAAAAEAAACkgQAAAABhLmNzdlBLAQIeAwoAAAAAAIZglV3Kr/iHCAAAAAgAAAAIAAAAAAAAAAEAAACkgScAAABkL2IuanNvblBLAQIeAwoAAAAAAIZglV0fCOpGAgAAAAIAAAAQAAAAAAAAAAEAAACkgVUAAABfX01BQ09TWC8uX2EuY3N2UEsFBgAAAAADAAMApwAAAIUAAAAAAA==',
      'base64',
    ),
  ],
])('%s', (kind, name, bytes) => {
  test('is recognised by its content', async () => {
    expect(await rowsOf(name, bytes)).toEqual([['1'], ['2']]);
  });

  test.each([1, 5, 9])('is an error without its last %d bytes', async (count) => {
    await expect(rowsOf(name, bytes.subarray(0, -count))).rejects.toThrow(
      `${name}": the ${kind} data is cut short`,
    );
  });
});

test.each([8, 3 << 20])('gzip may end in %d zeros, but rows behind them are not dropped', async (count) => {
  const padded = Buffer.concat([gzipSync('n\n1\n'), gzipSync('2\n'), Buffer.alloc(count)]);
  expect(await rowsOf('a.csv.gz', padded)).toEqual([['1'], ['2']]);
  await expect(rowsOf('a.csv.gz', Buffer.concat([padded, gzipSync('3\n')]))).rejects.toThrow(
    'the gzip data is cut short or damaged',
  );
});
