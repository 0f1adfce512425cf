import { expect, test } from 'vitest';
import { LENIENT_READINGS } from '../../src/ryft-server/readings.js';
import { seededRandom } from '../support/seeded-random.js';
import { ServedFolder } from './served-folder.js';

const ALL = '(RECORD CONTAINS ?)';
const JSONS = ['{"a":"x}\\"{","n":{"b":[1,{"c":2}]}}', '{"a":"y"}'];
const XMLS = ['<c k="a>b"><a>x</a><!-- </c> --><c>in</c></c>', '<c><a><![CDATA[</c>]]>y</a><e/></c>'];

test.each([
  ['JSON lines', JSONS, `${JSONS.join('\n')}\n`],
  ['JSON lines with a byte order mark and CRLF', JSONS, `\ufeff${JSONS.join('\r\n')}\r\n`],
  ['JSON back to back', JSONS, JSONS.join('')],
  ['one JSON array', JSONS, ` [\n${JSONS.join(',\n')}\n]\n`],
  ['an empty JSON array', [], '[]'],
  ['XML without a root', XMLS, XMLS.join('\n')],
  ['XML with a declaration', XMLS, `<?xml version="1.0"?>\n${XMLS.join('')}`],
  [
    'XML in a root',
    XMLS,
    `\ufeff<?xml version="1.0"?><!DOCTYPE r [<!ELEMENT r ANY>]><r>\n${XMLS.join('\n')}</r>`,
  ],
  ['XML appended after its root', XMLS, `<r>${XMLS[0]}</r>\n${XMLS[1]}`],
  ['two XML documents', XMLS, XMLS.map((record) => `<?xml version="1.0"?><r>${record}</r>`).join('')],
  ['one XML record', ['<c><a>x</a></c>'], '<c><a>x</a></c>'],
  ['one XML record with one nested field', ['<rec><a><b>x</b></a></rec>'], '<rec><a><b>x</b></a></rec>'],
  ['XML records of attributes', ['<c a="1"/>', '<c a="2"/>'], '<r><c a="1"/><c a="2"/></r>'],
  ['an empty XML root', [], '<?xml version="1.0"?><r>\n</r>'],
  ['CSV', ['a,b', '1,2'], 'a,b\r\n\r\n1,2'],
])('%s is recognised by its content', async (_, records, content) => {
  const served = await ServedFolder.start({ 'data.any': content });
  const { results } = await served.search(ALL);
  expect(results.map(({ data }) => data)).toEqual(records);
  for (const { _index, data } of results) {
    expect(Buffer.from(content).toString('utf8', _index.offset, _index.offset + _index.length)).toBe(data);
  }
});

test('text, dates and numbers combine over XML and JSON alike', async () => {
  const crimes = [
    [1, '03/14/2015 11:00:00 PM', 'STOLEN VEHICLE', '1,200.50'],
    [2, '03/16/2015 01:00:00 AM', 'VEHICLE DAMAGE', '90'],
    [3, '01/01/2016 01:00:00 AM', 'BIKE', '-3e2'],
  ] as const;
  const served = await ServedFolder.start({
    json: crimes.map(([ID, Date, Text, Loss]) => JSON.stringify({ ID, Date, Text, Loss })).join('\n'),
    xml: crimes
      .map(([a, b, c, d]) => `<c><ID>${a}</ID><Date>${b}</Date><Text>${c}</Text><Loss>${d}</Loss></c>`)
      .join(''),
  });
  for (const format of ['json', 'xml']) {
    const ids = async (query: string): Promise<number[]> =>
      (await served.search(query, { file: format, format })).results.map(({ ID }) => Number(ID));
    const vehicle = '(RECORD.Text CONTAINS "VEHICLE")';
    const late = '(RECORD.Date CONTAINS DATE(MM/DD/YYYY > 03/15/2015))';
    expect(await ids(`${vehicle} AND ${late}`)).toEqual([2]);
    expect(await ids(`${vehicle} XOR ${late}`)).toEqual([1, 3]);
    expect(
      await ids('(RECORD.Loss CONTAINS NUMBER(NUM > 1000)) OR (RECORD.Loss CONTAINS NUMBER(NUM < 0))'),
    ).toEqual([1, 3]);
    expect(await ids('(RECORD.Date CONTAINS "VEHICLE")')).toEqual([]);
    expect(await ids('(RECORD.Text NOT_CONTAINS "VEHICLE")')).toEqual([3]);
    expect(await ids('(RECORD.ID EQUALS "2")')).toEqual([2]);
  }
});

test.each([
  ['JRECORD.a.b', '{"b":"no","a":{"b":"x"}}', '{"b":"x","a":{"c":{"b":"x"}}}'],
  ['RECORD.a.[].b', '{"a":[{"b":"no"},7,{"b":"x"}]}', '{"a":{"b":"x"}}'],
  ['RECORD."é b"', '{ "\\u00e9 b" : "x" }', '{"c":"\\"é b\\":x"}'],
  ['RECORD.a.b', '<c><a><b>no</b></a><a><b>x</b></a></c>', '<c><b>x</b></c>'],
  ['XRECORD.c.a', '<c><a>x</a></c>', '<d><a>x</a></d>'],
  ['CRECORD.2', 'a,x', 'x,a'],
  ['RECORD.2', 'a,x', 'x'],
])('%s reads its field and no other', async (field, hit, miss) => {
  const served = await ServedFolder.start({ data: `${hit}\n${miss}\n` });
  expect(await served.texts(`(${field} CONTAINS "x")`)).toEqual([hit]);
});

test('FIELD_DELIMITER sets the separator of CSV', async () => {
  const served = await ServedFolder.start({ data: '1,x\ty\n2\tx\n' });
  expect(await served.texts('(CRECORD.2 EQUALS EXACT("x", FIELD_DELIMITER="\\t"))')).toEqual(['2\tx']);
});

test('a query that cannot apply to a file fails rather than finding nothing', async () => {
  const served = await ServedFolder.start({ data: 'a,b\n' });
  expect(await served.failure('(JRECORD.a CONTAINS "x")')).toContain('JRECORD cannot search CSV records');
  expect(await served.failure('(RECORD.a CONTAINS "a")')).toContain('numbered from 1');
});

test('records in UTF-16 are refused by name', async () => {
  const wide = (text: string): Buffer => Buffer.from(text, 'utf16le');
  const files = { marked: wide('\ufeff{"a":1}'), bare: wide('<c><a/></c>'), swapped: wide('a,b\n').swap16() };
  const served = await ServedFolder.start(files);
  for (const file of Object.keys(files)) expect(await served.failure(ALL, { file })).toContain('UTF-16');
});

test('a broken record is reported and does not hide those after it', async () => {
  const served = await ServedFolder.start({
    json: '{"a":1}\n{"a":"cut\n{"a":2\n{"a":3}\njunk\n\0\0\0{"a":4}\n{"a":',
    xml: '<c><a>1</a></c><c><a>2</b></c><c><a>&bad;</a></c><c><a>3</a></c><c><a>',
  });
  const values = async (format: string): Promise<unknown[]> =>
    (await served.search(ALL, { file: format, format })).results.map(
      (result) => result.a ?? Object.keys(result).join(),
    );
  const error = '_index,_error';
  expect(await values('json')).toEqual([1, error, error, 3, error, 4, error]);
  expect(await values('xml')).toEqual(['1', error, error, '3', error]);
});

test.each([
  ['JSON', '[', ',\n', ']', (text: string) => JSON.stringify({ text, more: [{}] }, null, 1)],
  ['XML', '<r>', '<!-- <c> -->', '</r>', (text: string) => `<c n='>'><t><![CDATA[${text}]]></t></c>`],
  ['CSV', 'n,text\n', '\r\n', '', (text: string) => `1,"${text.replaceAll('"', '""')}"`],
])(
  '%s records come whole wherever the blocks of a file end',
  async (_, opening, between, closing, recordOf) => {
    const random = seededRandom(2);
    const pieces = ['a', 'é', '"', '\\', '\n', '{', '}', '</c>', ',', ' '];
    const records = Array.from({ length: 40_000 }, (_, n) =>
      recordOf(random.text(pieces, 40) + (n === 9000 ? 'y'.repeat(700_000) : '')),
    );
    const served = await ServedFolder.start(
      { data: opening + records.join(between) + closing },
      { readings: LENIENT_READINGS },
    );
    const texts = await served.texts(ALL);
    expect(texts.length).toBe(records.length);
    expect(texts.findIndex((text, index) => text !== records[index])).toBe(-1);
  },
);
