import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const data = resolve('../shared/data');
const isThere = existsSync(data);
const tables = await openSlotTables(isThere ? [data] : []);
afterAll(() => tables.close());

const parquet = (name: string) => tables.table({ path: join(data, `parquet-testing/${name}.parquet`) });
const excel = (name: string, options = {}, columns?: string) =>
  tables.table({ path: join(data, `spark-excel/${name}.xlsx`), ...options }, columns);
const asText = (names: string[]) => names.map((name) => ({ name, type: { kind: 'text' as const } }));

describe.skipIf(!isThere)('the cases in ../shared/data (skipped where it is absent)', () => {
  test('csv-spectrum', async () => {
    const names = readdirSync(join(data, 'csv-spectrum')).filter((name) => name.endsWith('.csv'));
    expect(names).toHaveLength(11);
    for (const name of names) {
      const path = join(data, 'csv-spectrum', name);
      const expected = JSON.parse(readFileSync(path.replace(/csv$/, 'json'), 'utf8'));
      const rows = await tables.table({ path }, asText(Object.keys(expected[0]))).rows();
      expect(rows, name).toEqual(expected.map(Object.values));
    }
  });

  test.each([
    ['delta_encoding_required_column', 100, 17],
    ['delta_byte_array', 1000, 9],
  ])('%s', async (name, height, width) => {
    const path = join(data, `parquet-testing/${name}_expect.csv`);
    const names = (await tables.table({ path }).columns()).map((column) => column.name);
    const rows = await parquet(name).rows();
    expect([rows.length, rows[0].length]).toEqual([height, width]);
    expect(rows).toEqual(await tables.table({ path }, asText(names)).rows());
  });

  test('int32_with_null_pages', async () => {
    const values = (await parquet('int32_with_null_pages').rows()).flat();
    const numbers = values.filter((value) => value !== null).map(Number);
    expect([values.length, numbers.length, Math.min(...numbers), Math.max(...numbers)]).toEqual([
      1000, 725, -2136906554, 2145722375,
    ]);
  });

  test('int96_from_spark fails on the value that DuckDB misreads', async () => {
    await expect(parquet('int96_from_spark').rows()).rejects.toThrow(
      'int96_from_spark.parquet": field "a" holds an INT96 timestamp that is out of range',
    );
  });

  test('alltypes_plain, int32_decimal and nested_lists', async () => {
    const all = await parquet('alltypes_plain').rows();
    expect([all.map(([id]) => id).join(), all[0].length]).toEqual(['4,5,6,7,2,3,0,1', 11]);
    const decimals = (await parquet('int32_decimal').rows()).flat().map(Number);
    expect([decimals.length, decimals.reduce((a, b) => a + b)]).toEqual([24, 300]);
    const nested = await parquet('nested_lists.snappy').rows();
    expect([nested.length, nested[0][0]]).toEqual([3, '[[["a", "b"], ["c"]], [null, ["d"]]]']);
  });

  test('a Parquet value that does not fit names its row', async () => {
    const path = join(data, 'parquet-testing/alltypes_plain.parquet');
    await expect(tables.table({ path }, 'double_col int4').rows()).rejects.toThrow(
      'row 2, column "double_col"',
    );
    expect((await tables.table({ path }, 'bigint_col int2, date_string_col text').rows())[1]).toEqual([
      '10',
      '03/01/09',
    ]);
  });

  test('the named tables of DataTableCities', async () => {
    const cities = (range: string) => excel('DataTableCities', { range });
    expect(await cities('BigCity').schema()).toBe(
      'city text, latitude numeric, longitude numeric, population bigint',
    );
    const [[city, ...numbers], ...others] = await cities('BigCity').rows();
    expect([city, ...numbers.map(Number), others.length]).toEqual([
      'Shanghai, China',
      31.23,
      121.5,
      24256800,
      11,
    ]);
    expect((await cities('BigCity[#All]').rows('city', 'population'))[12]).toEqual(['Total', '198905700']);
    expect((await cities('Table!I2:L15').rows('city', 'population'))[12]).toEqual(['Total', '15322400']);
  });

  test('plain_number', async () => {
    const options = { skip_blank_rows: 'false', error_cells: 'text' };
    expect(await excel('plain_number', options).rows('only_numbers', 'numbers_and_text')).toEqual([
      ['12345678901', '12345678901-123'],
      ['123456789012', '123456789012'],
      ['-0.12345678901', '0.05'],
      [null, null],
      ['#DIV/0!', 'abc.def'],
    ]);
    expect((await excel('plain_number').rows('only_numbers')).slice(2)).toEqual([['-0.12345678901'], [null]]);
  });

  test('simple_encrypted', async () => {
    const opened = excel(
      'simple_encrypted',
      { workbook_password: 'fooba' },
      'a int4, b int4, c int4, d int4',
    );
    expect(await opened.rows()).toEqual([['1', '2', '3', '4']]);
    await expect(excel('simple_encrypted').rows()).rejects.toThrow('set the option "workbook_password"');
    await expect(excel('simple_encrypted', { workbook_password: 'x' }).rows()).rejects.toThrow(
      'does not open it',
    );
  });

  test('SETL', async () => {
    const listed = tables.table({
      path: join(data, 'setl/test-list-files'),
      filename_pattern: '(file)(.*)(\\.csv)',
    });
    expect((await listed.rows()).map((row) => row.length)).toEqual([2, 2, 2, 2, 2]);
    const array = tables.table({ path: join(data, 'setl/test-json.json') });
    expect((await array.rows('col2')).flat()).toEqual(['1', '2', '3', '4']);
    expect(await array.schema()).toContain('col3 jsonb');
  });
});
