import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { generate } from 'selfsigned';
import { describe, expect, it } from 'vitest';
import { LENIENT_READINGS, STRICT_READINGS } from '../../../src/ryft-server/readings.js';
import type { RyftServerOptions } from '../../../src/ryft-server/ryft-server.js';
import { ServedFolder } from '../../ryft-server/served-folder.js';
import { faultOn, faultyProxy, type Fault } from './faulty-proxy.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();

const crime = (id: number, date: string, description: string, arrest: boolean) =>
  `<rec><ID>${id}</ID><Date>${date}</Date><Description>${description}</Description><Arrest>${arrest}</Arrest></rec>\n`;
const CRIMES =
  crime(1, '03/14/2015 11:59:00 PM', 'TO VEHICLE', true) +
  crime(2, '03/15/2015 12:30:00 AM', 'VEHICLE ON VEHICLE', true) +
  crime(3, '04/01/2015 01:00:00 PM', 'FROM VEHICLE', false) +
  crime(4, '04/02/2015 01:00:00 PM', 'BICYCLE', true);
const CRIME_OPTIONS = { files: '*.pcrime', date_format: 'MM/dd/yyyy hh:mm:ss aa' };

async function tableOf(
  files: Record<string, string>,
  columns: string,
  options = {},
  server: Partial<RyftServerOptions> = {},
) {
  const served = await ServedFolder.start(files, server);
  return sluice.table(columns, { url: served.server.url, files: '*', ...options });
}

const typesOf = async (table: string) => {
  const client = await sluice.running().connect();
  const { fields } = await client.query(`SELECT * FROM ${table}`).finally(() => client.end());
  return Object.fromEntries(fields.map(({ name, dataTypeID }) => [name, dataTypeID]));
};
const [BOOL, INT8, TEXT, FLOAT8, TEXTS, DATE, TIMESTAMP, JSONB] = [16, 20, 25, 701, 1009, 1082, 1114, 3802];

it('sends the text and the date of the crimes query to Ryft, over inferred columns', async () => {
  const crimes = await tableOf({ 'a.pcrime': CRIMES }, '', CRIME_OPTIONS);
  expect(await typesOf(crimes)).toEqual({ id: INT8, date: TIMESTAMP, description: TEXT, arrest: BOOL });
  const sql = `SELECT Date, Description, Arrest FROM ${crimes}
    WHERE Description LIKE '%VEHICLE%' AND Date > to_date('2015-03-15') AND Arrest = true ORDER BY Date`;
  expect(await sluice.query(sql)).toEqual([['2015-03-15 00:30:00', 'VEHICLE ON VEHICLE', 't']]);
  const scan = await sluice.scanOf(sql);
  expect(scan['Remote Query']).toContain('(RECORD.Description CONTAINS "VEHICLE")');
  expect(scan['Remote Query']).toContain('(RECORD.Date CONTAINS DATE(MM/DD/YYYY >= 03/15/2015))');
  expect(scan.Rows).toBe(1);
});

it('names a field in a query as rdf_names says', async () => {
  const options = { ...CRIME_OPTIONS, rdf_names: 'Description=desc' };
  const crimes = await tableOf({ 'a.pcrime': CRIMES }, '', options);
  const plan = await sluice.column(`EXPLAIN SELECT id FROM ${crimes} WHERE description LIKE '%VEHICLE%'`);
  expect(plan.join('\n')).toContain('(RECORD.desc CONTAINS "VEHICLE")');
});

it('infers the columns of JSON and CSV', async () => {
  const json =
    '{"N":1,"x":1.5,"Tags":["a"],"o":{"k":1},"d":"2015-03-15","zip":"01234"}\n{"N":9007199254740993,"x":2}';
  const records = await tableOf({ a: json }, '');
  expect(await typesOf(records)).toEqual({ n: INT8, x: FLOAT8, tags: TEXTS, o: JSONB, d: DATE, zip: TEXT });
  expect(await sluice.column(`SELECT max(n) FROM ${records}`)).toEqual(['9007199254740993']);
  expect(await typesOf(await tableOf({ a: 'ID,Zip\n1,01234\n' }, ''))).toEqual({ id: INT8, zip: TEXT });
  expect(
    await sluice.query(`SELECT c2, c1 FROM ${await tableOf({ a: '1,x\n2,y\n' }, '')} WHERE c1 = 1`),
  ).toEqual([['x', '1']]);
});

it('reads CSV with a closing delimiter and blank lines, and names what it cannot read', async () => {
  const loose = await tableOf({ a: '\ufeffid,name,\r\n1,x,\r\n  \r\n\r\n2,y,\r\n' }, '');
  expect(await sluice.column(`SELECT id || name FROM ${loose} ORDER BY 1`)).toEqual(['1x', '2y']);
  await expect(tableOf({ a: 'id\tname\n1\tx\n' }, '')).rejects.toThrow('seems to be separated by "\\t"');
  await expect(tableOf({ a: 'id,name\r1,x\r' }, '')).rejects.toThrow('ends in CR alone');
  await expect(tableOf({ a: 'Title\nid,name\n' }, '')).rejects.toThrow(
    'it has 2 cells, and the first line has 1',
  );
});

describe.each([
  ['strict', STRICT_READINGS],
  ['lenient', LENIENT_READINGS],
])('under the %s readings', (_, readings) => {
  it('reads and filters attributes, nested and repeated fields of XML', async () => {
    const xml = `<?xml version="1.0"?><orders>
      <order id="7"><Who><Name> Ann &amp; Bo </Name></Who><Tag>x</Tag><Tag>y</Tag><Price cur="USD">1,005.5</Price></order>
      <order id="8"><Who><Name><![CDATA[<Cy>]]></Name></Who><Tag>z</Tag><Price cur="EUR">5</Price></order></orders>`;
    const columns = `id int, name text OPTIONS (field 'Who.Name'), tag text[], price numeric(8,2), cur text OPTIONS (field 'Price.@cur'), _file text`;
    const orders = await tableOf({ 'a.xml': xml }, columns, { subitizer: ',' }, { readings });
    const first = ['7', 'Ann & Bo', '{x,y}', '1005.50', 'USD', 'a.xml'];
    expect(await sluice.query(`SELECT * FROM ${orders} ORDER BY id`)).toEqual([
      first,
      ['8', '<Cy>', '{z}', '5.00', 'EUR', 'a.xml'],
    ]);
    for (const filter of ['id = 7', "name = 'Ann & Bo'", "'y' = ANY (tag)", 'price > 1000', "cur = 'USD'"]) {
      expect(await sluice.query(`SELECT * FROM ${orders} WHERE ${filter}`), filter).toEqual([first]);
    }
    expect((await sluice.scanOf(`SELECT * FROM ${orders} WHERE name LIKE 'Ann%'`)).Rows).toBe(1);
  });

  it('finds values in spellings that Sluice does not write', async () => {
    const json = `[{"id":1,"n":1.0E3,"at":"2015-03-15T10:00:00Z","ok":"Yes","t":"caf\\u00e9 a\\/b"},
      {"id":2,"n":"007","at":"2015-03-16T01:00:00+02:00","ok":0,"t":"other"}, {"id":3,"n":0.30000000000000004}]`;
    const table = await tableOf(
      { 'a.json': json },
      'id int, n float8, at timestamptz, ok bool, t text',
      {},
      { readings },
    );
    const ids = {
      'n = 1000': '1',
      'n = 7': '2',
      'n > 0.3 AND n < 1': '3',
      "at::date = '2015-03-15'": '1,2',
      ok: '1',
      'NOT ok': '2',
      "t = 'café a/b'": '1',
    };
    for (const [filter, expected] of Object.entries(ids)) {
      expect(
        (await sluice.column(`SELECT id FROM ${table} WHERE ${filter} ORDER BY id`)).join(),
        filter,
      ).toBe(expected);
    }
  });

  it('keeps records that are alike, and skips empty files', async () => {
    const table = await tableOf(
      { 'a.json': '{"t":"aa"}\n{"t":"aa"}', 'b.json': '' },
      't text',
      {},
      { readings },
    );
    expect(await sluice.column(`SELECT t FROM ${table} WHERE t LIKE '%a%'`)).toEqual(['aa', 'aa']);
  });
});

it('reads each file of a list once', async () => {
  const files = { 'a.json': '{"n":1}', 'b/c.json': '{"n":2}', 'd.json': '{"n":3}' };
  const table = await tableOf(files, 'n int', { files: 'a.json, b/*.json, a*' });
  expect(await sluice.column(`SELECT n FROM ${table} ORDER BY n`)).toEqual(['1', '2']);
});

it.each([{}, { date_format: 'MM/dd/yyyy HH:mm' }])(
  'keeps an instant in any time zone, with %o',
  async (options) => {
    const table = await tableOf({}, 'at timestamptz', options);
    await sluice.query(`SET TimeZone = 'Asia/Tokyo'; INSERT INTO ${table} VALUES ('2015-03-15 01:00')`);
    const found = await sluice
      .column(`SELECT at FROM ${table} WHERE at::date = '2015-03-15'`)
      .finally(() => sluice.query('RESET TimeZone'));
    expect([found, await sluice.column(`SELECT at FROM ${table}`)]).toEqual([
      ['2015-03-15 01:00:00+09'],
      ['2015-03-14 16:00:00+00'],
    ]);
  },
);

it('stops early for a limit', async () => {
  const table = await tableOf({ 'a.json': '{"n":1}\n'.repeat(20_000) }, 'n int');
  expect((await sluice.scanOf(`SELECT n FROM ${table} LIMIT 5`)).Bytes).toBeLessThan(2000);
});

it('is filled by COPY and by CREATE TABLE AS', async () => {
  const { server } = await ServedFolder.start();
  await sluice.query(
    `CREATE TABLE made USING ryft WITH (url = '${server.url}', path = 'out/made.json') AS SELECT 1 AS n, ' x ' AS t`,
  );
  const client = await sluice.running().connect();
  await client.query({
    submit: (connection) => connection.query('COPY made FROM STDIN'),
    handleCopyInResponse: (connection: { sendCopyFromChunk(chunk: Buffer): void; endCopyFrom(): void }) => {
      connection.sendCopyFromChunk(Buffer.from('2\t\\N\n3\t\n'));
      connection.endCopyFrom();
    },
    handleCommandComplete: () => undefined,
    handleReadyForQuery: () => undefined,
  });
  await client.query('SELECT 1').finally(() => client.end());
  expect(await sluice.query('SELECT * FROM made ORDER BY n')).toEqual([
    ['1', ' x '],
    ['2', null],
    ['3', ''],
  ]);
});

describe('login', () => {
  const users = [{ username: 'ann', password: 'sé:cret' }];

  it.each(['basic', 'jwt'])('by %s reads and writes, and a refusal shows no password', async (auth) => {
    const { server } = await ServedFolder.start({ 'a.json': '{"n":1}' }, { users });
    const options = { url: server.url, files: '*.json', auth, user: 'ann' };
    const table = await sluice.table('n int', { ...options, password: 'sé:cret' });
    await sluice.query(`INSERT INTO ${table} VALUES (2)`);
    expect(await sluice.column(`SELECT sum(n) FROM ${table}`)).toEqual(['3']);
    const wrong = await sluice.table('n int', { ...options, password: 'guess' });
    await expect(sluice.query(`SELECT * FROM ${wrong}`)).rejects.toMatchObject({
      code: '28P01',
      message: `table "${wrong}": ${server.url} refused the login of user "ann"`,
    });
  });

  it('trusts a self-signed certificate only when told to', async () => {
    const extensions = [
      { name: 'subjectAltName' as const, altNames: [{ type: 7 as const, ip: '127.0.0.1' }] },
    ];
    const { cert, private: key } = await generate([{ name: 'commonName', value: 'ryft' }], {
      keyType: 'ec',
      algorithm: 'sha256',
      extensions,
    });
    writeFileSync(path.join(sluice.running().fileRoot, 'ca.pem'), cert);
    const read = async (options: object) =>
      sluice.column(
        `SELECT n FROM ${await tableOf({ a: '{"n":1}' }, 'n int', options, { tls: { cert, key } })}`,
      );
    await expect(read({})).rejects.toThrow(/self-signed certificate/);
    expect(await read({ ca_file: 'ca.pem' })).toEqual(['1']);
    expect(await read({ allow_self_signed: 'true' })).toEqual(['1']);
  });
});

describe('a statement fails, naming the table and the cause, on', () => {
  const failure = async (table: string) => {
    const error = await sluice.query(`SELECT * FROM ${table}`).then(
      () => expect.unreachable(),
      (thrown) => thrown,
    );
    expect(error.message).toContain(`table "${table}"`);
    return `${error.code} ${error.message}`;
  };
  const withoutLines = (from: number, to: number) => (reply: string) =>
    reply
      .split('\n')
      .toSpliced(from, to - from)
      .join('\n');

  it.each<[string, Fault, RegExp]>([
    [
      'an error within a 200 reply',
      (reply) => reply.replace('"end"', '"err"\n"node 2 is down"\n"end"'),
      /^HV000 .*node 2 is down/,
    ],
    ['a reply without its end', (reply) => reply.replace('"end"', ''), /^08006 .*no end mark/],
    ['a reply with too few records', withoutLines(0, 2), /^08006 .*3 of 4 matches/],
    [
      'a record that Ryft could not read',
      (reply) => reply.replace('"data"', '"_error":"bad","data"'),
      /file "a.pcrime", offset 0: bad/,
    ],
    ['a reply that is not JSON', () => '<html>\n', /^HV000 .*API does not allow/],
    ['a broken connection', 'lose-reply', /^08006 .*cut short/],
    ['an error status', 'refuse', /^HV000 .*status 500: disk on fire/],
  ])('%s', async (_, fault, message) => {
    const { server } = await ServedFolder.start({ 'a.pcrime': CRIMES });
    const url = await faultyProxy(server.url, faultOn(/search/, fault, Infinity));
    expect(await failure(await sluice.table('id int', { url, ...CRIME_OPTIONS }))).toMatch(message);
  });

  it.each([
    ['a value that does not fit', '{"n":1}\n{"n":"x"}', {}, /^22P02 .*file "a", offset 8: column "n": .*"x"/],
    ['a value out of range', '{"n":1}\n{"n":3000000000}', {}, /^22003 .*file "a", offset 8.*"n"/],
    [
      'a repeated field in a plain column',
      '<rec><n>1</n><n>2</n></rec>',
      {},
      /^42804 .*column "n": the field is repeated/,
    ],
    ['a malformed record', '<rec><n>1</m></rec>', {}, /file "a".*offset 0|offset 0.*\ba\b/],
    ['a missing file', '', { files: 'b.xml' }, /^58P01 .*file "b.xml" does not exist/],
    ['a missing folder', '', { files: 'b/*.xml' }, /^58P01 .*folder "b" does not exist/],
  ])('%s', async (_, content, options, message) => {
    expect(await failure(await tableOf({ a: content }, 'n int', options))).toMatch(message);
  });

  it('a server that is gone', async () => {
    const { server } = await ServedFolder.start();
    const table = await sluice.table('n int', { url: server.url, files: '*' });
    await server.close();
    expect(await failure(table)).toMatch(/^08001 .*could not connect to http:\/\/127.0.0.1/);
  });

  it.each([
    [{ fiels: '*' }, /unknown option "fiels"; did you mean "files"/],
    [{ files: '../x' }, /"files" must be a path without/],
    [{ url: 'http://ann:pw@127.0.0.1' }, /"url" must hold no credentials/],
    [{ date_format: 'yyyy-mm-dd' }, /"date_format" has a day but no month/],
  ])('the option %o', async (options, message) => {
    await expect(tableOf({}, 'n int', options)).rejects.toThrow(message);
  });
});
