import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const csv = (content: string | Uint8Array, columns?: string, options = {}) =>
  tables.over({ 'a.csv': content }, options, columns);
const rowsOf = async (...given: Parameters<typeof csv>) => (await csv(...given)).rows();

const CLEAN = 'id,name,price,day\n1,Zoë €,1234.5,2024-03-25\n2,"a, ""b""",0.25,2024-04-03\n';
const ROWS = [
  ['1', 'Zoë €', '1234.50', '2024-03-25'],
  ['2', 'a, "b"', '0.25', '2024-04-03'],
];
const delimited = (mark: string) => CLEAN.replace(/,(?! )/g, mark);
const dated = (first: string, second: string) =>
  CLEAN.replace('2024-03-25', first).replace('2024-04-03', second);

describe('a file as people save it gives the rows of a clean one', () => {
  test.each<[string, string | Buffer]>([
    ['clean', CLEAN],
    ['byte-order mark', `\uFEFF${CLEAN}`],
    ['UTF-16 LE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['UTF-16 BE without a mark', Buffer.from(CLEAN.replace('€', '\u20ac'), 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['CR LF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', CLEAN.replace('\n', '\r\n')],
    ['no last line end', CLEAN.trimEnd()],
    ['semicolons', delimited(';')],
    ['tabs', delimited('\t')],
    ['bars', delimited('|')],
    ['a space after each comma', delimited(', ')],
    ['a space except before a quote', delimited(', ').replace(', "a', ',"a')],
    ['group titles', `,who,,\n${CLEAN}`],
    ['sep= line', `sep=^\n${delimited('^')}`],
    ['decimal commas', delimited(';').replace('1234.5', '1.234,5').replace('0.25', '0,25')],
    ['thousands', CLEAN.replace('1234.5', '"1,234.50"')],
    ['title', `Sales report\n\n${CLEAN}`],
    ['padded title', `Sales report,,,\nMarch,,,\n${CLEAN}`],
    ['blank rows', `\n${CLEAN.replace('\n2', '\n\n,,,\n  \n2')},,,\n\n`],
    ['header case and padding', CLEAN.replace('id,name', ' ID , Name')],
    ['delimiter at line ends', CLEAN.replaceAll('\n', ',\n')],
    ['day first', dated('25/03/2024', '03/04/2024')],
    ['month first', dated('3/25/2024', '4/3/2024')],
    ['dotted dates', dated('25.03.2024', '03.04.2024')],
    ['named months', dated('25-Mar-2024', '"April 3, 2024"')],
  ])('%s', async (_, content) => {
    expect(await rowsOf(content, 'id int4, name text, price numeric(8,2), day date')).toEqual(ROWS);
    expect(await (await csv(content)).schema()).toBe('id bigint, name text, price numeric, day date');
  });
});

describe('headers', () => {
  test('each file binds by its own', async () => {
    const files = {
      'a.csv': 'x,y\n1,2\n',
      'b.CSV': 'Y;X;z\n4;3;0\n',
      'c.csv': '',
      'd.csv': 'x\n5\n',
      'e.csv': 'x,y\n',
    };
    expect(await (await tables.over(files, {}, 'x int4, y int4')).rows()).toEqual([
      ['1', '2'],
      ['3', '4'],
      ['5', null],
    ]);
  });

  test('odd names become plain ones, and find their fields again', async () => {
    const table = await csv('Event Time,a,a,,"two\nlines",2020,price $,price €\r\n1,2,3,4,5,6,7,8\r\n');
    expect((await table.columns()).map(({ name }) => name).join()).toBe(
      'event_time,a,a_2,column4,two_lines,_2020,price,price_2',
    );
    expect(await table.rows()).toEqual([['1', '2', '3', '4', '5', '6', '7', '8']]);
  });

  test('without one, no row is lost', async () => {
    const rows = [
      ['1', 'ann'],
      ['2', 'bob'],
    ];
    expect(await rowsOf('1,ann\n2,bob\n')).toEqual(rows);
    expect(await rowsOf('1,ann\n2,bob\n', 'id int4, name text')).toEqual(rows);
    expect(
      await (await csv('x,ann\ny,bob\n', 'k text, name text', { header: 'false' })).rows('name'),
    ).toEqual([['ann'], ['bob']]);
  });

  test('a row that repeats the names of the columns is a row', async () => {
    expect(await rowsOf('a,x\n1,2\na,b\n', 'a text, b text', { missing_columns: 'null' })).toEqual([
      ['1', null],
      ['a', null],
    ]);
  });

  test('a column that is misspelled is an error, not NULLs', async () => {
    await expect(rowsOf('id,nmae\n1,a\n', 'id int4, name text')).rejects.toThrow(
      'a.csv": it has no column "name"',
    );
    await expect(rowsOf('p,q\nx,y\n', 'id int4, name text')).rejects.toThrow("none of the table's columns");
    expect(await rowsOf('id,nmae\n1,a\n', 'id int4, name text', { missing_columns: 'null' })).toEqual([
      ['1', null],
    ]);
  });

  test('one column keeps its commas and spaces', async () => {
    expect(await rowsOf('name\n"Doe, J"\n\na;b\nc\n')).toEqual([['Doe, J'], ['a;b'], ['c']]);
    await expect(rowsOf('amount\n1,5\n2,5\n', 'amount numeric(3,1)')).resolves.toEqual([['1.5'], ['2.5']]);
  });
});

describe('inference keeps every value', () => {
  test.each([
    ['007', 'text'],
    ['+4915112345678', 'text'],
    ['192.168.100.200', 'text'],
    ['9223372036854775807', 'bigint'],
    ['123456789012345678901234', 'numeric(38,0)'],
    ['1'.repeat(39), 'text'],
    ['0.123456789012345678', 'numeric'],
    ['0.12345678901234567890123', 'text'],
    ['1.5e-30', 'double precision'],
    ['TRUE', 'boolean'],
    ['2024-02-30', 'text'],
    ['2024-02-03 10:00', 'timestamp without time zone'],
    ['2024-02-03T10:00:00+02:00', 'timestamp with time zone'],
  ])('%s is %s', async (value, type) => {
    expect(await (await csv(`v\n${value}\n`)).schema()).toBe(`v ${type}`);
  });
});

describe('a surprise at row 25,001', () => {
  const late = (line: string, usual = '1,x') => `n,s\n${`${usual}\n`.repeat(25_000)}${line}\n`;
  const last = async (...given: Parameters<typeof csv>) => (await rowsOf(...given)).at(-1);

  test('gives the right value', async () => {
    expect(await last(late('1.5,x'))).toEqual(['1.500000000000000000', 'x']);
    expect(await last(late('2,"a,\nb"'))).toEqual(['2', 'a,\nb']);
    expect(await last(Buffer.from(late('2,é'), 'latin1'))).toEqual(['2', 'é']);
    expect(await rowsOf(late('2,25/03/2024', '1,01/03/2024'))).toContainEqual(['1', '2024-03-01']);
  });

  test('or an error with its line', async () => {
    await expect(last(late('1.5,x'), 'n int4')).rejects.toThrow(
      /a\.csv", line 25002, column "n": invalid input .*"1.5"/,
    );
    await expect(last(late('2;y'))).rejects.toThrow(
      'a.csv", line 25002: the row has 1 field, but the header (line 1) has 2',
    );
    await expect(last(late('2,"y'), 's text')).rejects.toThrow('line 25002: a quoted field is not closed');
    await expect(last(late('2,y,z'), 'n int4')).rejects.toThrow('line 25002: the row has 3 fields');
  });
});

describe('what is ambiguous names the option that settles it', () => {
  test('the order of day and month', async () => {
    await expect(rowsOf('d\n03/04/2024\n')).rejects.toThrow('set the option "date_format"');
    expect(await rowsOf('d\n03/04/2024\n', undefined, { date_format: 'dd/MM/yyyy' })).toEqual([
      ['2024-04-03'],
    ]);
  });

  test('the decimal separator', async () => {
    await expect(rowsOf('a;n\nx;1.234\n')).rejects.toThrow('set the option "decimal_separator"');
    expect(await rowsOf('a;n\nx;1.234\n', undefined, { decimal_separator: ',' })).toEqual([['x', '1234']]);
  });

  test('the encoding', async () => {
    const russian = Buffer.from('word\n\xef\xf0\xe8\xe2\xe5\xf2\n', 'latin1');
    await expect(rowsOf(russian)).rejects.toMatchObject({
      message: expect.stringContaining('line 2: the bytes are not text in UTF-8'),
      details: { hint: expect.stringContaining('"encoding"') },
    });
    expect(await rowsOf(russian, undefined, { encoding: 'windows-1251' })).toEqual([['привет']]);
  });
});

test('lines are counted as an editor counts them', async () => {
  await expect(rowsOf('Title\n\nn,s\n1,"a\nb"\n\nx,c\n', 'n int4, s text')).rejects.toThrow(
    'line 7, column "n"',
  );
  await expect(rowsOf('n,s\n1,"a\nb"\n\nx,c\n', 'n int4, s text')).rejects.toThrow('line 5, column "n"');
});

test("Spark's options", async () => {
  const options = { quote: "'", escape: '\\', comment: '#', null_value: 'NA', skip_lines: '1' };
  const content = "x,y\n# it's a note\nn,s\nNA,'it\\'s'\n#\n2,'NA'\n";
  expect(await rowsOf(content, undefined, options)).toEqual([
    [null, "it's"],
    ['2', 'NA'],
  ]);
});

test("MySQL's and Hive's NULL may hold the escape", async () => {
  const options = { escape: '\\', null_value: '\\N' };
  expect(await rowsOf('n,s\n\\N,"\\\\N"\n2,\\N\n3,a\\N\n', 'n int4, s text', options)).toEqual([
    [null, '\\N'],
    ['2', null],
    ['3', 'a\\N'],
  ]);
  expect(await rowsOf('n\n\\N\n2\n\\N\n', 'n int4', options)).toEqual([[null], ['2'], [null]]);
});

test.each([
  [{ null_value: 'a,b' }, 'option "null_value" must not hold the delimiter'],
  [{ null_value: '#N/A', comment: '#' }, 'option "null_value" must not hold the comment'],
  [{ delimiter: '$', quote: '$' }, 'option "delimiter" must not hold the quote'],
])('nothing is written with the marks %j', async (options, message) => {
  const table = await tables.over({}, { format: 'csv', ...options }, 's text, t text');
  await expect(table.insert([[null, 'a']])).rejects.toThrow(message);
});

test('a field may be megabytes long', async () => {
  const text = 'ab\n'.repeat(1_000_000);
  expect((await rowsOf(`n,s\n1,"${text}"\n`, 'n int4, s text'))[0][1] === text).toBe(true);
});

test('a large file may hold fields that look like rows themselves', async () => {
  const row = `1,"${'2,x\n'.repeat(3000)}3,y"\n`;
  expect(await rowsOf(`n,s\n${row.repeat(1500)}`, 'n int4')).toEqual(Array(1500).fill(['1']));
});

describe('with an empty "quote"', () => {
  test.each(['\n', '\r'])('a quote is a character like any other, in lines that end in %j', async (end) => {
    const content = 'size,item\n5",nail\n"big,"bolt"\n'.replaceAll('\n', end);
    expect(await rowsOf(content, undefined, { quote: '' })).toEqual([
      ['5"', 'nail'],
      ['"big', '"bolt"'],
    ]);
  });

  test('values are written bare, and one that needs quotes is refused', async () => {
    const table = await tables.over({}, { format: 'csv', quote: '' }, 'size text, item text');
    await table.insert([['5"', '"nail']]);
    await expect(table.insert([['1,5', 'bolt']])).rejects.toThrow('a value needs quotes');
    expect(await table.rows()).toEqual([['5"', '"nail']]);
  });
});

test('dates and timestamps are read and written by a pattern each', async () => {
  const options = { path: 'a.csv', date_format: 'dd/MM/yy', timestamp_format: 'MM/dd/yyyy HH:mm' };
  const content = 'day,at\n03/04/24,03/04/2024 17:30\n';
  const table = await csv(content, 'day date, at timestamp', options);
  expect(await table.rows()).toEqual([['2024-04-03', '2024-03-04 17:30:00']]);
  await table.insert([['2025-01-02', '2025-01-02 03:04:00']]);
  expect(readFileSync(join(table.folder, 'a.csv'), 'utf8')).toBe(`${content}02/01/25,01/02/2025 03:04\n`);
  expect(await (await csv(content, undefined, options)).schema()).toMatch(/^day date, at timestamp/);
});
