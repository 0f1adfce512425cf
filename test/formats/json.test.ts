import { afterAll, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const json = (content: string | Buffer, columns?: string) => tables.over({ 'a.json': content }, {}, columns);
const rowsOf = async (...given: Parameters<typeof json>) => (await json(...given)).rows();

const RECORDS = [
  { Id: 1, name: 'é', tags: [1, { a: null }], day: '2024-03-25' },
  { Id: 2, name: '007', tags: null },
];
const LINES = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join('');

test.each<[string, string | Buffer]>([
  ['lines', LINES],
  ['blank lines and CR LF', `\r\n${LINES.replaceAll('\n', '\r\n\r\n')}`],
  ['CR', LINES.replaceAll('\n', '\r')],
  ['a byte-order mark', `\uFEFF${LINES}`],
  ['UTF-16', Buffer.from(`\uFEFF${LINES}`, 'utf16le')],
  ['an array', JSON.stringify(RECORDS, null, 2)],
  ['indented objects', RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n')],
])('reads %s', async (_, content) => {
  const table = await json(content);
  expect(await table.schema()).toBe('id bigint, name text, tags jsonb, day date');
  expect(await table.rows()).toEqual([
    ['1', 'é', '[1, {"a": null}]', '2024-03-25'],
    ['2', '007', null, null],
  ]);
});

test('a key counts in any case, and however late it first comes', async () => {
  const content = `${'{"n":1}\n'.repeat(25_000)}{"N":2,"Late":"x"}\n`;
  expect((await rowsOf(content, 'n int4, late text')).at(-1)).toEqual(['2', 'x']);
  expect(await (await json(content)).schema()).toContain('late text');
});

test('keys that differ only in case, or are odd, keep their own values', async () => {
  expect(await rowsOf('{"A":1,"a":2,"":3,"x/y~":4,"file_index":5,"it\'s":6}')).toEqual([
    ['1', '2', '3', '4', '5', '6'],
  ]);
});

test('numbers keep the digits that a double would lose', async () => {
  const content =
    '{"a":90071992547409.93,"b":-1.23456789012345678901e3,"c":"0.12345678901234567890123","d":18446744073709551616}';
  expect(await rowsOf(content, 'a numeric(16,2), b text, c text, d numeric(20,0)')).toEqual([
    ['90071992547409.93', '-1234.56789012345678901', '0.12345678901234567890123', '18446744073709551616'],
  ]);
});

test.each([
  ['{"n":1}\n\n{"n":1.5}\n', 'line 3, column "n": invalid input syntax for type integer: "1.5"'],
  ['[\n{"n":1},\n{"n":\n"x"}]', 'line 3, column "n": invalid input syntax'],
  ['{"n":1}\n{"n":2\n{"n":3}\n', 'line 2: invalid JSON: {"n":2'],
  ['{"n":1}\n[2]\n', 'line 2: a row must be a JSON object, not [2]'],
  ['[{"n":1},\nnull]', 'line 2: a row must be a JSON object, not null'],
  ['[{"n":1},\n{"n":2},', 'the JSON array is not closed'],
  ['[{"n":1},\n{"n":', 'line 2: invalid JSON'],
  ['{"n":1,"n":2}', 'duplicate key "n"'],
  ['{"data":[{"n":1}]}', "it has none of the table's columns"],
])('refuses %j', async (content, message) => {
  await expect(rowsOf(content, 'n int4')).rejects.toThrow(message);
});

test('an empty array and an empty file have no rows', async () => {
  const table = await tables.over({ 'a.json': '[]', 'b.json': '\n', 'c.jsonl': '{}\n{"n":1}' }, {}, 'n int4');
  expect(await table.rows()).toEqual([[null], ['1']]);
});
