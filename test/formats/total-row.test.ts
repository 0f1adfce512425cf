import { afterAll, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const STOCK = 'item,count\nbolts,40\nnuts,2\n';
const csv = (content: string, options = {}) =>
  tables.over({ 'a.csv': content }, { path: 'a.csv', ...options }, 'item text, count text');
const items = async (...given: Parameters<typeof csv>) => (await (await csv(...given)).rows('item')).flat();

test.each([
  ['plain', `${STOCK}Total,42\n`],
  ['without a line end', `${STOCK}SUMME:,42`],
  ['above blank rows', `${STOCK}Grand total,42\n,\n\n`.replaceAll('\n', '\r\n')],
  ['with a currency', `${STOCK}Total,"($1,042.00)"\n`],
  ['with all texts in quotes', `${STOCK}Total,42\n`.replace(/[a-z]+/gi, '"$&"')],
])('a total, %s, is refused until the table says what it is', async (_, content) => {
  await expect(items(content)).rejects.toMatchObject({
    code: '22P04',
    message: expect.stringContaining('its last row (line 4) looks like a total'),
  });
  expect(await items(content, { total_row: 'skip' })).toEqual(['bolts', 'nuts']);
  expect(await items(content, { total_row: 'keep' })).toHaveLength(3);
});

test.each([
  ['above another row', `${STOCK}Total,42\npins,1\n`, 4],
  ['with a text', `${STOCK}Total,Paris\n`, 3],
  ['without an amount', `${STOCK}Total,\n`, 3],
  ['as part of a name', `${STOCK}Total Recall,1990\n`, 3],
  ['below a single row', 'item,count\nbolts,40\nTotal,40\n', 2],
  ['at the end of a quoted field', `${STOCK}pins,"\nTotal,42"\n`, 3],
])('the word %s is data', async (_, content, count) => {
  expect(await items(content)).toHaveLength(count);
  expect(await items(content, { total_row: 'skip' })).toHaveLength(count);
});

test('a total is found at the end of a long file', async () => {
  const content = `${STOCK}${'pins,1\n'.repeat(10_000)}Total,10042\n`;
  await expect(items(content)).rejects.toThrow('its last row (line 10004) looks like a total');
  expect(await items(content, { total_row: 'skip' })).toHaveLength(10_002);
});

test('a total that is skipped has no say in the types', async () => {
  const table = await tables.over({ 'a.csv': 'id,n\n1,40\n2,2\nTotal,42\n' }, { total_row: 'skip' });
  expect(await table.schema()).toBe('id bigint, n bigint');
});

test('no row is appended below a total', async () => {
  const table = await csv(`${STOCK}Total,42\n`, { total_row: 'skip' });
  await expect(table.insert([['pins', '1']])).rejects.toThrow('appending to this kind of file');
});

test.each([{ path: 'a.csv' }, { path: 'a.xlsx' }, { format: 'csv', quote: '' }])(
  'such a row that Sluice has written reads back: %j',
  async (options) => {
    const table = await tables.over({}, options, 'item text, count int4');
    const rows = ['bolts', 'nuts', 'Total'].map((item) => [item, '1']);
    await table.insert(rows);
    expect(await table.rows()).toEqual(rows);
  },
);
