import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { columnsOf, openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const over = (xml: string | Buffer, options = {}, columns?: string) =>
  tables.over({ 'a.xml': xml }, { path: 'a.xml', ...options }, columns);

const ORDERS = `<?xml version="1.0"?>
<orders xmlns:x="urn:x" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <order id="1">
    <x:Placed>25/03/2024</x:Placed><price currency="EUR"> 9.5 </price><tag>a</tag><tag>b</tag>
    <address><city>Köln</city></address><items><n>1</n><n>2</n></items>
  </order>
  <order id="2">
    <x:Placed>01/04/2024</x:Placed><price xsi:nil="true"/><tag><![CDATA[<c>]]> &amp; d</tag>
    <address/><items><n>3</n></items>
  </order>
</orders>`;

describe('reading XML', () => {
  test('infers attributes, nested and repeated fields', async () => {
    const table = await over(ORDERS);
    expect(await table.schema()).toBe(
      'id bigint, placed date, price numeric, price_currency text, tag text[], address jsonb, items jsonb',
    );
    expect(await table.rows('placed', 'price_currency', 'tag', 'address')).toEqual([
      ['2024-03-25', 'EUR', '[a, b]', '{"city": "Köln"}'],
      ['2024-04-01', null, '[<c> & d]', null],
    ]);
  });

  test('lets a column name a nested field, or take a list', async () => {
    const table = await over(
      ORDERS,
      {},
      'price float8, tag jsonb, address_city text, items int4[], absent text',
    );
    expect(await table.rows()).toEqual([
      ['9.5', '["a", "b"]', 'Köln', '[1, 2]', null],
      [null, '["<c> & d"]', null, '[3]', null],
    ]);
  });

  test.each([
    ['<a><b><r><n>1</n></r><r><n>2</n></r></b></a>', {}, '1,2'],
    ['<a><b><r n="1"/></b></a>', {}, '1'],
    ['<a><r><n>1</n></r></a>', {}, '1'],
    ['<r><n>1</n><m>0</m></r>', {}, '1'],
    ['<r><n>1</n></r>\n<r><n>2</n></r>', {}, '1,2'],
    ['<a><meta/><R n="1"/><b><R n="2"/></b></a>', { record_tag: 'r' }, '1,2'],
    ['<!DOCTYPE a [<!ENTITY one "1">]><a><r n="&one;"/></a>', {}, '1'],
    ['<a><b/></a>', {}, ''],
    ['<a><meta/></a>', { record_tag: 'r' }, ''],
    ['\n', {}, ''],
  ])('finds the rows of %j', async (xml, options, expected) => {
    expect((await (await over(xml, options, 'n int4')).rows()).join()).toBe(expected);
  });

  test.each([
    ['ISO-8859-2', Buffer.from([0xb3]), 'ł'],
    ['utf-16', Buffer.from('é'), 'é'],
  ])('reads a file that declares %s', async (encoding, bytes, expected) => {
    const start = Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a><r t="`);
    expect(await (await over(Buffer.concat([start, bytes, Buffer.from('"/></a>')]))).rows()).toEqual([
      [expected],
    ]);
  });

  test.each([
    ['<a>\n<r n="1"/>\n<r n="x"/></a>', {}, 'a.xml", line 3, column "n": invalid input syntax'],
    ['<a><r/>\n<r><n>1</n><n>2</n></r></a>', {}, 'line 2, column "n": invalid input syntax'],
    ['<a>\n<r n="1"/>', {}, 'line 2: invalid XML: unclosed tag: a'],
    ['<a><r n="1"/><r n="2"/><s/></a>', {}, 'any of <r>, <s> could be its rows; set the option "record_tag"'],
    [`<a>${'<r n="1"/>'.repeat(30_000)}<s n="2"/></a>`, {}, '<s> stands outside the rows'],
    ['<a><r n="1"/><r n="2"/></a>', { record_tag: 'row' }, 'it has no element <row>'],
    ['<!DOCTYPE a [<!ENTITY x "1"><!ENTITY y "&x;&x;">]><a><r n="&y;"/></a>', {}, 'undefined entity'],
  ])('fails clearly (%#)', async (xml, options, message) => {
    await expect((await over(xml, options, 'n int4')).rows()).rejects.toThrow(message);
  });

  test('reads no external entity', async () => {
    const other = join(tables.root, 'other.txt');
    writeFileSync(other, 'outside');
    const table = await over(`<!DOCTYPE a [<!ENTITY x SYSTEM "file://${other}">]><a><r><t>&x;</t></r></a>`);
    await expect(table.rows()).rejects.toThrow('invalid XML: undefined entity');
  });
});

describe('writing XML', () => {
  test('spells any name, and writes a field with @ as an attribute', async () => {
    const [first, second] = columnsOf('a text, b text');
    const columns = [
      { ...first, field: '@id' },
      { ...second, field: '1 <b>' },
    ];
    const table = await tables.over({}, { path: 'a.xml', record_tag: 'item' }, columns);
    await table.insert([['"\t', ' x']]);
    expect(readFileSync(join(table.folder, 'a.xml'), 'utf8')).toContain(
      '<item id="&quot;&#9;"><_x0031__x0020_',
    );
    expect(await table.rows()).toEqual([['"\t', ' x']]);
    const bare = await tables.over({}, { format: 'xml' }, columns.slice(0, 1));
    await expect(bare.insert([[null]])).rejects.toThrow('NULL attributes alone');
  });

  test('appends after the last record, in the spelling and encoding of the file', async () => {
    const xml = (more: string) =>
      `<?xml version="1.0" encoding="windows-1252"?><a><b><R ID="1"><T>é</T></R>${more}</b><end/></a>`;
    const table = await over(Buffer.from(xml(''), 'latin1'), { record_tag: 'r' }, 'id int4, t text');
    await table.insert([['2', 'ü']]);
    expect(readFileSync(join(table.folder, 'a.xml'), 'latin1')).toBe(xml('\n  <R ID="2"><T>ü</T></R>\n'));
  });

  test('does not append a flat field where others nest', async () => {
    const table = await over('<a><r><b><c>1</c></b></r><r/></a>', {}, 'b jsonb');
    await expect(table.insert([['{"c": "2"}']])).rejects.toThrow('nested or repeated XML field "b"');
  });

  test('does not replace a document in which it finds no record', async () => {
    const table = await over('<a><meta>kept</meta></a>', { record_tag: 'r' }, 't text');
    await expect(table.insert([['x']])).rejects.toThrow('appending to this kind of file');
  });

  test('refuses a character that XML cannot hold', async () => {
    const table = await tables.over({}, { format: 'xml' }, 't text');
    await expect(table.insert([['a\x01']])).rejects.toThrow('column "t" holds a control character');
  });
});
