import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openSlotTables } from '../../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const python = (action: string) =>
  execFileSync('.interop/venv/bin/python', [
    join(import.meta.dirname, 'other_programs.py'),
    action,
    tables.root,
  ]);
beforeAll(() => void python('write'));

const FROM_PYARROW = [
  '18446744073709551615',
  '0.1',
  '-12345678901234567890.125',
  '-1.5',
  '1969-12-31',
  '10:00:00',
  '1969-12-31 23:59:59.999999+00',
  '-25:00:00.5',
  '1 month -2 days 00:00:00.000003',
  'é',
  'a',
  '\\x00\\xFF',
  '[\ufeffa, NULL]',
  '[1.5, 2.0]',
  '{"k": 9007199254740993}',
  '{"d": "2024-02-29"}',
  'longer than twelve bytes',
  null,
];

test.each(['None', 'lz4', 'zstd'].flatMap((codec) => [`${codec}.feather`, `${codec}.arrows`]))(
  "reads pyarrow's %s",
  async (path) => {
    expect(await tables.table({ path }).rows()).toEqual([FROM_PYARROW.map(() => null), FROM_PYARROW]);
  },
);

test("reads openpyxl's workbook", async () => {
  expect(await tables.table({ path: 'book.xlsx' }).rows('day', 'at', 'ok', 'note')).toEqual([
    ['2024-02-29', '2024-02-29 23:59:59', 'true', ' a\nb'],
  ]);
});

test('pyarrow, openpyxl and ElementTree read what Sluice writes', async () => {
  const row = ['9007199254740993', '-1.25', '=1+1<', '2024-02-29 10:00:00', '{1,NULL}'];
  for (const format of ['arrow', 'xlsx', 'xml']) {
    const table = tables.table(
      { path: `own.${format}` },
      'a int8, b numeric(5,2), c text, d timestamp, e int4[]',
    );
    await table.insert([row]);
    await table.insert([row]);
  }
  expect(JSON.parse(python('read').toString())).toEqual({
    arrow: [...row.slice(0, -1), '[1, None]'],
    xlsx: ['s 9007199254740993', 'n -1.25', 's =1+1<', 'd 2024-02-29 10:00:00', 's [1,null]'],
    xml: [...row.slice(0, -1), '[1,null]'],
  });
});
