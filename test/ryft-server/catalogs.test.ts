import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test, vi } from 'vitest';
import { type Query, ServedFolder } from './served-folder.js';

const ALL = '(RECORD CONTAINS ?)';
const host = 'node-1';
const catalog = 't/c.json';

async function filledCatalog(): Promise<ServedFolder> {
  const served = await ServedFolder.start();
  expect(await served.upload({ catalog, file: 'p1.json', delimiter: '\\n' }, '{"a":1}')).toEqual([
    200,
    [{ details: { catalog, file: 'p1.json', length: 7 }, host }],
  ]);
  await served.upload({ catalog, file: 'p2.json', length: 7 }, '{"a":2}');
  await served.upload({ catalog, file: 'p1.json', delimiter: '\\x0a' }, '{"a":3}');
  return served;
}

async function placesOf(served: ServedFolder, query = ALL, more: Query = {}): Promise<string[]> {
  const { results } = await served.search(query, { file: [], catalog, ...more });
  return results.map(({ _index, data }) => `${_index.file}@${_index.offset} ${data}`);
}

test('hits name the part and the offset in it, by name, by glob and after a restart', async () => {
  const served = await filledCatalog();
  const expected = ['p1.json@0 {"a":1}', 'p2.json@0 {"a":2}', 'p1.json@7 {"a":3}'];
  expect(await placesOf(served)).toEqual(expected);
  expect(await placesOf(served, ALL, { catalog: [], file: 't/*.json' })).toEqual(expected);
  await served.server.close();
  expect(await placesOf(await ServedFolder.start({}, { root: served.root }))).toEqual(expected);
});

test.each(['FILTER', 'FILE_FILTER', 'FF'])('%s picks parts by name', async (option) => {
  const query = `(RECORD CONTAINS EXACT("a", ${option}="2\\.json$"))`;
  expect(await placesOf(await filledCatalog(), query)).toEqual(['p2.json@0 {"a":2}']);
});

test('parts are listed, downloaded without delimiters, renamed, and deleted with the catalog', async () => {
  const served = await filledCatalog();
  const rename = (file: string, to: string) => served.call('PUT', '/rename', { catalog, file, new: to });
  expect(await rename('p1.json', 'p2.json')).toMatchObject([
    500,
    { message: 'part "p2.json" already exists' },
  ]);
  expect(await rename('p9.json', 'q.json')).toMatchObject([500, {}]);
  expect(await rename('p1.json', 'q.json')).toEqual([200, [{ details: { 'p1.json': 'OK' }, host }]]);
  expect(await served.call('GET', '/files', { catalog })).toMatchObject([
    200,
    { catalog, files: ['p2.json', 'q.json'], details: { [host]: { 'q.json': { length: 14 } } } },
  ]);
  expect(await (await served.fetch('/files', { catalog, file: 'q.json' })).text()).toBe('{"a":1}{"a":3}');
  expect(await served.call('GET', '/files', { catalog, file: 'p1.json' })).toMatchObject([404, {}]);
  expect(await served.call('PUT', '/rename', { catalog, new: 'd.json' })).toMatchObject([200, {}]);
  expect(await placesOf(served, ALL, { catalog: 'd.json' })).toHaveLength(3);
  await served.call('DELETE', '/files', { catalog: 'd.json' });
  expect(await served.call('GET', '/files', { catalog: 'd.json' })).toMatchObject([404, {}]);
});

test('the delimiter is fixed, and a catalog and a plain file are not mistaken for each other', async () => {
  const served = await filledCatalog();
  served.write('plain.json', '{}');
  const refusal = (message: string) => [500, { message, details: 'failed to POST files' }];
  expect(await served.upload({ catalog, file: 'p', delimiter: ';' }, '{}')).toMatchObject(
    refusal('delimiter cannot be changed'),
  );
  expect(await served.upload({ file: catalog }, '{}')).toMatchObject(refusal('the file is a catalog'));
  expect(await served.upload({ catalog: 'plain.json', file: 'p' }, '{}')).toMatchObject(
    refusal('the file is not a catalog'),
  );
  expect(await placesOf(served)).toHaveLength(3);
});

test('a part that comes short leaves a hole of NUL bytes', async () => {
  const served = await ServedFolder.start();
  expect(await served.upload({ catalog, file: 'p', length: 5 }, '{}')).toMatchObject([500, {}]);
  expect(await (await served.fetch('/files', { catalog, file: 'p' })).text()).toBe('{}\0\0\0');
});

test('parts uploaded at once all arrive whole', async () => {
  const served = await ServedFolder.start();
  const records = Array.from({ length: 20 }, (_, n) => JSON.stringify({ n, text: String(n).repeat(40_000) }));
  await Promise.all(records.map((record, n) => served.upload({ catalog, file: `p${n % 3}` }, record)));
  const texts = await served.texts(ALL, { file: catalog });
  expect(texts.sort().join() === records.sort().join()).toBe(true);
});

test('share-mode says what a search does about a file under upload', async () => {
  const served = await ServedFolder.start({ busy: 'x1', calm: 'x0' });
  const headers = { 'Content-Type': 'application/octet-stream' };
  const upload = request(served.url('/files', { file: 'busy' }), { method: 'POST', headers });
  upload.write('x2');
  const texts = (more: Query) => served.texts('"x"?', { file: ['calm', 'busy'], ...more });
  await vi.waitFor(
    async () => expect(await texts({ 'share-mode': 'ignore' })).toEqual(['x0', 'x1', 'x2']),
    30_000,
  );
  expect(await served.failure('x', { file: 'busy' })).toBe('busy file is busy');
  expect(await served.failure('x', { file: 'busy', 'share-mode': 'wait-10ms' })).toBe('busy file is busy');
  expect(await texts({ 'share-mode': 'skip' })).toEqual(['x0']);
  expect(await texts({ file: 'bus?' })).toEqual(['x1', 'x2']);
  const waiting = texts({ 'share-mode': 'wait-up-to-30s' });
  await served.call('GET', '/version');
  await once(upload.end('x3'), 'response');
  expect(await waiting).toEqual(['x0', 'x1', 'x2', 'x3']);
});
