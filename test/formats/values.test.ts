import { afterAll, expect, test } from 'vitest';
import { openSlotTables, rowsPart } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const read = async (type: string, text: string, date_format?: string) =>
  (await tables.load([rowsPart([[text]], { format: { date_format } })], `v ${type}`))[0][0];

test.each([
  ['int4', ' +12 ', '12'],
  ['int4', '12.00', '12'],
  ['int8', '1.5e1', '15'],
  ['int8', '1,234,567', '1234567'],
  ['int4', '', null],
  ['numeric(5,2)', '1.500', '1.50'],
  ['numeric(5,2)', '−.5', '-0.50'],
  ['float8', '1 234.5', '1234.5'],
  ['bool', 'Yes', 'true'],
  ['bpchar(3)', 'ab    ', 'ab'],
  ['date', '20240229', '2024-02-29'],
  ['date', '2024/2/9 00:00', '2024-02-09'],
  ['timestamp', '12/31/2024 12:05 AM', '2024-12-31 00:05:00'],
  ['timestamptz', '2024-01-01T00:10:00.5-00:30', '2024-01-01 00:40:00.5+00'],
  ['timestamptz', 'Mon, 01 Jan 2024 10:00:00 +0530', '2024-01-01 04:30:00+00'],
  ['time', '1:05 PM', '13:05:00'],
  ['int4[]', '[1, null, "3"]', '[1, NULL, 3]'],
])('%s reads %j', async (type, text, value) => {
  expect(await read(type, text)).toBe(value);
});

test.each([
  ['int4', '1.5', '22P02'],
  ['int4', '0x10', '22P02'],
  ['int4', '1_000', '22P02'],
  ['int4', '1,234', '22P02'],
  ['int2', '32768', '22003'],
  ['int8', '9223372036854775808', '22003'],
  ['numeric(5,2)', '1.005', '22003'],
  ['numeric(5,2)', '1000', '22003'],
  ['numeric(5,2)', '1e-3', '22003'],
  ['numeric', '0.0000000000000000001', '22003'],
  ['float4', '1e40', '22003'],
  ['float8', '1e-400', '22003'],
  ['varchar(2)', 'abc', '22001'],
  ['bool', '2', '22P02'],
  ['date', '2023-02-29', '22007'],
  ['date', '2024-01-01x', '22007'],
  ['date', '2024-01-01 10:00:00', '22007'],
  ['date', '03/04/05', '22007'],
  ['timestamp', '2024-01-01 13:00 PM', '22007'],
  ['time', '25:00:00', '22P02'],
  ['uuid', 'abc', '22P02'],
  ['jsonb', '{a', '22P02'],
  ['int4[]', '{1,1.5}', '22P02'],
  ['int4[]', '1', '22P02'],
])('%s refuses %j', async (type, text, code) => {
  await expect(read(type, text)).rejects.toMatchObject({
    code,
    message: expect.stringContaining('rows, row 1, column "v"'),
  });
});

test.each([
  ['MM/dd/yyyy hh:mm:ss aa', '04/15/2015 12:30:00 AM', '2015-04-15 00:30:00'],
  ['d MMMM yy', '5 march 24', '2024-03-05 00:00:00'],
  ['yyyyDDD', '2024366', '2024-12-31 00:00:00'],
  ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", '2024-01-01T10:00:00.25+05:30', '2024-01-01 04:30:00.25'],
])('the pattern %s reads %j and nothing else', async (pattern, text, value) => {
  expect(await read('timestamp', text, pattern)).toBe(value);
  await expect(read('timestamp', '2023366', pattern)).rejects.toMatchObject({ code: '22007' });
});
