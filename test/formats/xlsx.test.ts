import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

function zipOf(parts: Record<string, string | Buffer>) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(parts))
    zip.addBuffer(Buffer.from(content), name, { compress: false });
  zip.end();
  return buffer(zip.outputStream);
}

/** A text, a number, a blank, or in a list the attributes and content of a cell. */
type Cell = string | number | null | [string, string];
const STYLES = { date: 1, timestamp: 2, time: 3, duration: 4, money: 5 };
const styled = (style: keyof typeof STYLES, value: number): Cell => [
  `s="${STYLES[style]}"`,
  `<v>${value}</v>`,
];

function cellXml(cell: Cell) {
  if (cell === null) return '<c/>';
  if (typeof cell === 'object') return `<c ${cell[0]}>${cell[1]}</c>`;
  return typeof cell === 'number' ? `<c><v>${cell}</v></c>` : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
}

function workbook(sheets: Record<string, Cell[][]>, { before = '', after = '' } = {}) {
  const names = Object.keys(sheets);
  const link = (type: string, target: string) =>
    `<Relationship Id="${target}" Type="a/${type}" Target="/${target}"/>`;
  const state = (name: string) => (name === 'Hidden' ? 'hidden' : 'visible');
  const rowsXml = (rows: Cell[][]) =>
    rows.map((row) => `<x:row>${row.map(cellXml).join('')}</x:row>`).join('');
  return zipOf({
    ...Object.fromEntries(names.map((name, at) => [`s${at}.xml`, `<x:w>${rowsXml(sheets[name])}</x:w>`])),
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': `<R>${link('officeDocument', 'xl/book.xml')}</R>`,
    'xl/_rels/book.xml.rels': `<R>${link('styles', 'styles.xml')}${link('sharedStrings', 'strings.xml')}
      ${names.map((_, at) => link('worksheet', `s${at}.xml`)).join('')}</R>`,
    'xl/book.xml': `<workbook>${before}
      ${names.map((name, at) => `<sheet name="${name}" state="${state(name)}" r:id="s${at}.xml"/>`).join('')}
      ${after}</workbook>`,
    'strings.xml': '<sst><si><r><t>東</t></r><r><t>京_x000D_</t></r><rPh><t>トウ</t></rPh></si></sst>',
    'styles.xml': `<s><numFmts><numFmt numFmtId="164" formatCode="[$-407]dd.mm.yyyy hh:mm"/>
      <numFmt numFmtId="165" formatCode="[Red]0.00 &quot;days&quot;\\h"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 21, 46, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></s>`,
  });
}

const over = async (rows: Cell[][], options = {}, columns?: string, extras = {}) =>
  tables.over({ 'a.xlsx': await workbook({ Data: rows }, extras) }, options, columns);

describe('a last row that looks like a total', () => {
  const rows: Cell[][] = [['item', 'count'], ['bolts', 40], ['nuts', 2], ['Total', 42], []];
  const items = async (...given: Parameters<typeof over>) =>
    (await (await over(...given)).rows('item')).flat();

  test('is refused until the table says what it is', async () => {
    await expect(items(rows)).rejects.toThrow('its last row (row 4) looks like a total');
    expect(await items(rows, { total_row: 'skip' })).toEqual(['bolts', 'nuts']);
    expect(await items(rows, { total_row: 'keep' })).toEqual(['bolts', 'nuts', 'Total']);
  });

  test('is found below the rows that show the layout', async () => {
    const many = [rows[0], ...Array.from({ length: 300 }, () => rows[1]), rows[3]];
    expect(await items(many, { total_row: 'skip' })).toEqual(Array(300).fill('bolts'));
  });

  test('is data above another row, and in a range', async () => {
    const options = { total_row: 'skip', skip_blank_rows: 'false' };
    expect(await items([...rows, ['pins', 1]], options)).toEqual(['bolts', 'nuts', 'Total', null, 'pins']);
    expect(await items(rows, { range: 'A1:B4' })).toEqual(['bolts', 'nuts', 'Total']);
  });
});

describe('reading a workbook', () => {
  test('tells dates, times and durations from numbers by their format', async () => {
    const table = await over([
      ['Day', 'At', 'Clock', 'Took', 'Cost', 'Ok', 'Code', 'City'],
      [
        ...[styled('date', 45351), styled('timestamp', 45351.5521), styled('time', 0.75)],
        ...[
          styled('duration', 1.5),
          styled('money', 4.6),
          ['t="b"', '<v>1</v>'],
          '007',
          ['t="s"', '<v>0</v>'],
        ],
      ] as Cell[],
    ]);
    expect(await table.schema()).toMatch(
      /^day date, at timestamp.*cost numeric, ok boolean, code text, city text/,
    );
    expect((await table.rows())[0].join('|')).toBe(
      '2024-02-29|2024-02-29 13:15:01.44|18:00:00|36:00:00|4.600000000000000000|true|007|東京\r',
    );
  });

  test.each([
    ['', [1, 59, 61], '1900-01-01,1900-02-28,1900-03-01'],
    ['<workbookPr date1904="1"/>', [0, 59, 43889], '1904-01-01,1904-02-29,2024-02-29'],
  ])('counts days from the epoch of %j', async (before, serials, expected) => {
    const rows = [['day'], ...serials.map((serial) => [styled('date', serial)])];
    expect((await (await over(rows, {}, 'day date', { before })).rows()).join()).toBe(expected);
  });

  test('gives formulas the values that Excel shows, and keeps the digits of other numbers', async () => {
    const cells: Cell[] = [
      ['', '<f>1.1*3</f><v>3.3000000000000003</v>'],
      ['', '<v>4.5999999999999996</v>'],
      ['', '<v>9007199254740993</v>'],
      ['t="str"', '<f>""</f><v></v>'],
      ['t="e"', '<f>1/0</f><v>#DIV/0!</v>'],
    ];
    const rows = [['id', 'v'], ...cells.map((cell, id) => [id, cell])];
    const values = ['3.3', '4.6', '9007199254740993', null];
    expect((await (await over(rows)).rows('v')).flat().map(Number)).toEqual([...values, null].map(Number));
    const asText = await over(rows, { error_cells: 'text' }, 'v text');
    expect((await asText.rows()).flat()).toEqual([...values, '#DIV/0!']);
  });

  test('finds the header beneath titles and beside blank columns, and skips blank rows', async () => {
    const rows = [
      ['Sales by month'],
      [],
      [null, ' ID ', 'Unit Price'],
      [null, 1, 2.5],
      [],
      [null, 2, '1.234,5'],
    ];
    const expected = [
      ['1', '2.50'],
      ['2', '1234.50'],
    ];
    expect(await (await over(rows)).schema()).toBe('id bigint, unit_price numeric');
    expect(await (await over(rows, {}, 'id int4, unit_price numeric(6,2)')).rows()).toEqual(expected);
  });

  test('keeps a value that stands beside the columns far down', async () => {
    const rows = [['id'], ...Array.from({ length: 300 }, (_, id) => [id]), [300, 'note']];
    expect((await (await over(rows)).rows()).at(-1)).toEqual(['300', 'note']);
  });

  test.each([
    [{}, 'first'],
    [{ sheet: "it's" }, 'x,y,z'],
    [{ range: "'It''s'!A2:A3" }, 'y'],
    [{ sheet: "It's", range: 'a2' }, 'y,z'],
    [{ range: 'chosen' }, 'x'],
    [{ range: 'A:A', header: 'false' }, 'v,first'],
  ])('selects %o', async (options, expected) => {
    const sheets = { Hidden: [['v'], ['no']], One: [['v'], ['first']], "It's": [['v'], ['x'], ['y'], ['z']] };
    const after = `<definedName name="Chosen">'It''s'!$A$1:$A$2</definedName>`;
    // One column among several sheets would pass for a cover, were it not declared.
    const columns = Object.keys(options).length === 0 ? 'v text' : undefined;
    const table = await tables.over({ 'a.XLSX': await workbook(sheets, { after }) }, options, columns);
    expect((await table.rows()).join()).toBe(expected);
  });

  test.each([[[]], [[['Notes'], ['Figures are in euros']]]])(
    'asks for the sheet behind %j',
    async (cover) => {
      const table = await tables.over({ 'a.xlsx': await workbook({ Cover: cover, Data: [['a', 'b']] }) });
      await expect(table.rows()).rejects.toThrow(
        '"Cover", does not look like a table; set the option "sheet"',
      );
    },
  );

  test('reads workbooks in archives and among empty ones, each by its own header', async () => {
    const book = (...rows: Cell[][]) => workbook({ Data: rows });
    const files = {
      'a.zip': await zipOf({ 'in.xlsx': await book(['a', 'b'], [1, 2]) }),
      'b.xlsx.gz': gzipSync(await book(['B', 'A'], [4, 3])),
      'c.xlsx': await book(),
      'd.xlsx': '',
    };
    expect((await (await tables.over(files, {}, 'a int4, b int4')).rows()).sort().join()).toBe('1,2,3,4');
  });

  test.each<[Cell, object, string]>([
    [1.5, {}, 'a.xlsx", sheet "Data", row 4, column "n": invalid input syntax for type integer: "1.5"'],
    [['', '<f>1+1</f><v/>'], {}, 'a.xlsx", sheet "Data", cell A4: its formula has never been computed'],
    [['t="s"', '<v>9</v>'], {}, 'cell A4: its text is missing'],
    [2, { sheet: 'Other' }, 'a.xlsx": it has no sheet "Other"'],
    [2, { range: 'B9:A1' }, 'it has no range or table "B9:A1"'],
  ])('fails on %j with %o', async (cell, options, message) => {
    await expect((await over([['n'], [1], [], [cell]], options, 'n int4')).rows()).rejects.toThrow(message);
  });

  test('refuses what is damaged or no workbook', async () => {
    const whole = await workbook({ Data: [['n'], [12345]] });
    for (const [content, message] of [
      [whole.subarray(0, -30), 'cut short or damaged'],
      [Buffer.from(whole.toString('latin1').replace('12345', '12346'), 'latin1'), 'wrong checksum'],
      ['n\n1\n', 'it is not an Excel workbook'],
      [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'Excel 97'],
    ] as const) {
      await expect((await tables.over({ 'a.xlsx': content })).rows()).rejects.toThrow(message);
    }
  });
});

describe('writing a workbook', () => {
  test('encrypts with the password', async () => {
    const table = await tables.over(
      {},
      { path: 'a.xlsx', sheet: 'A & B', workbook_password: 'pä' },
      'n int4',
    );
    await table.insert([['7']]);
    expect(readFileSync(join(table.folder, 'a.xlsx')).toString('hex', 0, 4)).toBe('d0cf11e0');
    expect(await table.rows()).toEqual([['7']]);
  });

  test.each([
    [{}, 'x'.repeat(32_768), 'cell A2 cannot hold its value: it is longer'],
    [{}, null, 'a row of NULLs alone'],
    [{ null_value: 'NA' }, 'NA', 'it would be read back as NULL'],
    [{ range: 'B2' }, 'x', 'writing to a range of a workbook is not supported'],
  ])('refuses what would not be read back (%#)', async (options, value, message) => {
    const table = await tables.over({}, { path: 'a.xlsx', ...options }, 't text');
    await expect(table.insert([[value]])).rejects.toThrow(message);
  });

  test('appends to its own workbook, and leaves any other as it is', async () => {
    const own = await tables.over({}, { path: 'a.xlsx' }, 'n int4, t text');
    const rows = Array.from({ length: 2000 }, (_, n) => [String(n), '<row é']);
    for (const some of [[], rows.slice(0, -1), rows.slice(-1)]) await own.insert(some);
    expect(await own.rows()).toEqual(rows);
    const other = await tables.over(
      { 'a.xlsx': await workbook({ Blank: [], Data: [['n'], [1]] }) },
      { path: 'a.xlsx', sheet: 'Blank' },
      'n int4',
    );
    await expect(other.insert([['2']])).rejects.toThrow('appending to this kind of file');
  });

  test.each(['true', 'false'])('keeps rows and columns of NULLs, with header %s', async (header) => {
    const rows = [null, '1', null, null].map((value) => [null, value, null]);
    const table = await tables.over({}, { format: 'xlsx', header }, 'a int4, b int4, c int4');
    await table.insert(rows);
    expect(await table.rows()).toEqual(rows);
  });
});
