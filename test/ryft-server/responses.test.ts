import { truncateSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { outcome, type Query, ServedFolder } from './served-folder.js';

const ALL = '(RECORD CONTAINS ?)';
const NO_INPUT = 'ryftprim failed with exit status 1\nERROR:  Input data set cannot be empty';
const hitAt = (offset: number) => ({
  _index: { file: 'a.txt', offset, length: 2, fuzziness: -1, host: 'node-1' },
  data: 'aGk=',
});

async function itemsOf(response: Response): Promise<unknown[]> {
  expect(response.status).toBe(200);
  return (await response.text())
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

test('one document holds results, and statistics when asked', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'hi, hi' });
  const search = (more: Query, route = '/search') =>
    served.call('GET', route, { query: 'hi', file: 'a.txt', ...more });
  const stats = expect.objectContaining({ matches: 2, totalBytes: 6, host: 'node-1' });
  expect(await search({ unknown: 'ignored' })).toEqual([200, { results: [hitAt(0), hitAt(4)] }]);
  expect(await search({ limit: 1 })).toEqual([200, { results: [hitAt(0)] }]);
  expect(await search({ limit: 1, stats: true })).toEqual([200, { results: [hitAt(0)], stats }]);
  expect(await search({ limit: 0 })).toEqual([200, { results: [] }]);
  expect(await search({ query: 'ho' })).toEqual([200, { results: [] }]);
  expect(await search({}, '/count')).toEqual([200, { results: [], stats }]);
  expect(await search({ format: 'null', limit: 1 })).toEqual([
    200,
    { results: [{ _index: hitAt(0)._index }] },
  ]);
});

test('stream=true tags each item and ends with "end"', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'hi, hi' });
  const items = async (more: Query) =>
    itemsOf(await served.fetch('/search', { query: 'hi', file: 'a.txt', stream: true, ...more }));
  const stats = expect.objectContaining({ matches: 2 });
  expect(await items({ stats: true })).toEqual(['rec', hitAt(0), 'rec', hitAt(4), 'stat', stats, 'end']);
  expect(await items({ query: 'ho' })).toEqual(['end']);
  expect(await items({ file: 'absent' })).toEqual(['err', NO_INPUT, 'err', NO_INPUT, 'end']);
});

test('a failure midway comes inside a 200, in both framings', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'hi', 'b.txt': '' });
  const query = { query: 'hi', file: '*.txt', stats: true };
  expect(await served.call('GET', '/search', query)).toEqual([
    200,
    { results: [hitAt(0)], errors: [NO_INPUT] },
  ]);
  const items = await itemsOf(await served.fetch('/search', { ...query, stream: true }));
  expect(items).toEqual(['rec', hitAt(0), 'err', NO_INPUT, 'end']);
});

test('errors have the status and the body of the real server', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'hi', 'b,c.txt': 'hi' });
  const cases: [Query, number, RegExp, string?][] = [
    [{ query: '' }, 400, /no query/],
    [{ file: [] }, 400, /no file/],
    [{ format: 'yaml' }, 400, /unsupported format/],
    [{ 'share-mode': 'wait-31s' }, 400, /30s/],
    ...['limit', 'cs', 'mode', 'fuzziness', 'surrounding', 'nodes', 'local', 'share-mode'].map(
      (name): [Query, number, RegExp] => [{ [name]: 'junk' }, 400, new RegExp(`^${name}: `)],
    ),
    [{ query: '(hi' }, 500, /^failed to decompose query: /, 'failed to start search'],
    [{ file: '../a.txt' }, 500, /not relative to home/, 'failed to start search'],
    [{ file: 'absent', 'ignore-missing-files': true }, 500, /cannot be empty/, 'failed to do search'],
    [{ file: 'a.txt,a.txt' }, 500, /cannot be empty/, 'failed to do search'],
    [{ file: 'b,c.txt' }, 500, /comma/, 'failed to do search'],
    [{ data: 'kept.txt' }, 501, /does not support "data"/],
  ];
  for (const [more, status, message, details] of cases) {
    expect(await served.call('GET', '/search', { query: 'hi', file: 'a.txt', ...more })).toMatchObject([
      status,
      { status, message: expect.stringMatching(message), ...(details && { details }) },
    ]);
  }
  expect(await served.texts('hi', { file: [], 'ignore-missing-files': true })).toEqual([]);
  expect(await served.call('POST', '/login')).toMatchObject([404, { status: 404 }]);
});

test('parameters may come in a JSON body, under those of the URL', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'hi, hi', 'b.csv': '1;"x;y"\n' });
  const send = async (method: string, query: Query, body: unknown) =>
    outcome(await served.fetch('/search', query, { method, body: JSON.stringify(body) }));
  const body = { query: 'HI', files: ['a.txt'], cs: false, limit: 0 };
  expect(await send('POST', { limit: 1 }, body)).toEqual([200, { results: [hitAt(0)] }]);
  expect(await send('PUT', {}, body)).toEqual([200, { results: [] }]);
  expect(await send('POST', {}, [body])).toMatchObject([400, {}]);
  expect(await send('POST', {}, { ...body, query: {} })).toMatchObject([400, {}]);

  const csv = async (format: object) =>
    (await send('POST', { query: ALL, file: 'b.csv', format: 'csv' }, { tweaks: { format } }))[1];
  expect(await csv({ separator: ';', columns: ['n'] })).toMatchObject({ results: [{ n: '1', 2: 'x;y' }] });
  expect(await csv({ separator: ';', array: true })).toMatchObject({ results: [{ _csv: ['1', 'x;y'] }] });
  expect(await csv({})).toMatchObject({ results: [{ _error: expect.any(String) }] });
});

test('formats decode as the real server does, losses included', async () => {
  const served = await ServedFolder.start({
    xml: '<rec id="7"><N> a &amp; b </N><E/><T>x</T><T>y</T><P cur="USD">5</P><n:A><B><![CDATA[<0>]]></B></n:A></rec>',
    json: '{"big":9007199254740993,"n":1.10,"o":{"p":null}}',
    utf8: Buffer.from('caf\xe9', 'latin1'),
  });
  const decoded = async (format: string, fields = '') =>
    (await served.search(ALL, { file: format, format, fields })).results.map((result) => ({
      ...result,
      _index: undefined,
    }));
  expect(await decoded('xml')).toEqual([
    { '-id': '7', N: 'a & b', E: '', T: ['x', 'y'], P: { '#text': '5', '-cur': 'USD' }, A: { B: '<0>' } },
  ]);
  expect(await decoded('json')).toEqual([{ big: 9007199254740992, n: 1.1, o: { p: null } }]);
  expect(await decoded('json', 'n,o.p,absent')).toEqual([{ n: 1.1 }]);
  expect(await decoded('utf8')).toEqual([{ data: 'caf\ufffd' }]);
});

test('Accept picks nothing but JSON, and Accept-Encoding picks gzip', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'hi' });
  const answerTo = async (headers: Record<string, string>) => {
    const response = await served.fetch('/search', { query: 'hi', file: 'a.txt' }, { headers });
    return [response.status, response.headers.get('content-encoding'), (await response.json()).results];
  };
  expect(await answerTo({ accept: 'text/html', 'accept-encoding': 'gzip' })).toEqual([
    200,
    'gzip',
    [hitAt(0)],
  ]);
  expect(await answerTo({ 'accept-encoding': 'gzip;q=0' })).toEqual([200, null, [hitAt(0)]]);
  expect(await answerTo({ accept: 'application/msgpack', 'accept-encoding': 'identity' })).toEqual([
    406,
    null,
    undefined,
  ]);
});

test('a search goes no faster than its client reads, and holds its file meanwhile', async () => {
  const size = 8 * 2 ** 20;
  const served = await ServedFolder.start({ 'a.txt': `hi${'.'.repeat(1022)}`.repeat(size / 1024) });
  const query = { query: 'hi', file: 'a.txt', surrounding: 8000, stream: true };
  const response = await served.fetch('/search', query, { headers: { 'accept-encoding': 'identity' } });
  expect(await served.upload({ file: 'a.txt' }, '!')).toMatchObject([500, { message: 'a.txt file is busy' }]);
  const counted = await served.search('hi', { limit: 0, stats: true });
  expect(counted.stats?.matches).toBe(size / 1024);
  // The first search has been overtaken, and shows where it waited by where it misses the bytes.
  truncateSync(path.join(served.root, 'a.txt'), 0);
  const items = await itemsOf(response);
  expect(items.slice(-3)).toEqual(['err', expect.stringContaining('a.txt shrank during the search'), 'end']);
  expect(items.length / 2).toBeLessThan(size / 1024 / 2);
});

test('the server is a cluster of one, and tells of each request', async () => {
  const heard: unknown[] = [];
  const served = await ServedFolder.start({}, { onRequest: (entry) => heard.push(entry) });
  expect(await served.call('GET', '/cluster/members', { a: 'b c' })).toMatchObject([
    200,
    [{ address: '127.0.0.1', local: true, node: 'node-1', 'service-port': served.server.port }],
  ]);
  expect(heard).toEqual([{ method: 'GET', url: '/cluster/members?a=b+c' }]);
});
