import { afterAll, describe, expect, test } from 'vitest';
import { openSlotTables, rowsPart } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const VALUES: Record<string, string[]> = {
  text: [
    '',
    ' ',
    ' a ',
    'a,b',
    'say "hi"',
    'two\nlines',
    'cr\r\nlf',
    '\\N',
    'NULL',
    '007',
    'é€😀',
    'a;b|c\td',
    '\\',
    '#x',
    '=1+1',
    '<a b="&amp;">]]>',
    '_x0041_x0042_',
    '1,5',
  ],
  'varchar(3)': ['abc', 'a ', ''],
  bool: ['t', 'f'],
  int2: ['-32768'],
  int8: ['9223372036854775807', '-9223372036854775808', '9007199254740993'],
  numeric: ['1.234', '0', '100', '-0.000000000000000001', '12345678901234567890.123456789012345678'],
  'numeric(3,3)': ['0.125', '-0.5'],
  float4: ['0.1', '3.4e38'],
  float8: ['0.1', '1e-300', '1.7976931348623157e308', 'NaN', '-Infinity', '0.30000000000000004'],
  bytea: ['\\x', '\\x00ff5c'],
  date: ['2024-02-29', '1900-02-28', '0044-03-15 BC', 'infinity'],
  time: ['23:59:59.999999', '00:00:00', '12:30:00.001', '24:00:00'],
  timetz: ['10:00:00+05:30'],
  timestamp: ['2024-02-29 13:14:15.123456', '2024-01-01 00:00:00', '-infinity'],
  timestamptz: ['2024-02-29 13:14:15.5+02', 'infinity'],
  interval: ['1 year 2 mons -3 days +04:05:06'],
  uuid: ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  jsonb: ['{"a": [1, "x", null]}', '"text"', '{"n": 0.12345678901234567890123}'],
  'text[]': ['{}', '{a,"b,c",NULL,"NULL","q\\"\\\\",""}'],
  'int4[][]': ['{{1,2},{3,NULL}}'],
};

const columns = Object.keys(VALUES)
  .map((type, index) => `k${index} ${type}`)
  .join(', ');
// The last row is all NULL.
const rows = Array.from({ length: VALUES.text.length + 1 }, (_, row) =>
  Object.values(VALUES).map((values) => values[row] ?? null),
);

describe('every type comes back as it was written', () => {
  test.each([
    { format: 'csv' },
    { format: 'csv', delimiter: ';', decimal_separator: ',', header: 'false', compression: 'gzip' },
    { format: 'csv', escape: '\\', null_value: 'NULL', comment: '#', date_format: 'dd/MM/yyyy' },
    { format: 'csv', encoding: 'utf-16le', delimiter: 'þ' },
    { format: 'json' },
    { format: 'parquet' },
    { format: 'arrow' },
    { format: 'xml' },
    { format: 'xml', encoding: 'utf-16le', decimal_separator: ',', date_format: 'dd/MM/yyyy' },
    { format: 'xlsx' },
    { format: 'xlsx', decimal_separator: ',', header: 'false', date_format: 'dd/MM/yyyy' },
  ])('%o', async (options) => {
    const expected = await tables.load([rowsPart(rows)], columns);
    expect(expected.map((row) => row.map((value) => value === null))).toEqual(
      rows.map((row) => row.map((value) => value === null)),
    );
    const table = await tables.over({}, options, columns);
    await table.insert(rows);
    expect(await table.rows()).toEqual(expected);
  });
});
