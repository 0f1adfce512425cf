import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { outcome, ServedFolder, temporaryFolder } from './served-folder.js';

const host = 'node-1';

async function contentOf(served: ServedFolder, file: string): Promise<string> {
  return (await served.fetch('/files', { file })).text();
}

test('an upload appends, or writes at an offset without truncating', async () => {
  const served = await ServedFolder.start();
  await served.upload({ file: 't/x.json' }, '{"a":1}\n');
  expect(await served.upload({ file: '/t/x.json' }, '{"a":2}\n')).toMatchObject([
    200,
    [{ details: { length: 8, offset: 8 }, host }],
  ]);
  expect(await served.upload({ file: 't/x.json', offset: 2 }, 'b')).toEqual([
    200,
    [{ details: { length: 1, offset: 2, path: 't/x.json' }, host }],
  ]);
  expect(await contentOf(served, 't/x.json')).toBe('{"b":1}\n{"a":2}\n');
});

test('length drops a surplus, and a short body fails but leaves its bytes', async () => {
  const served = await ServedFolder.start();
  expect(await served.upload({ file: 'a', length: 2 }, 'abcd')).toMatchObject([
    200,
    [{ details: { length: 2 } }],
  ]);
  expect(await served.upload({ file: 'a', length: 9 }, 'xy')).toMatchObject([
    500,
    { message: 'only 2 bytes copied of 9' },
  ]);
  expect(await contentOf(served, 'a')).toBe('abxy');
});

test('{{random}} becomes 16 hex digits, under the prefix of the URL', async () => {
  const served = await ServedFolder.start();
  const init = { method: 'POST', headers: { 'Content-Type': 'application/octet-stream' }, body: 'x' };
  const [, body] = await outcome(await served.fetch('/files/a%20b', { file: 'p-{{random}}.txt' }, init));
  const [name] = readdirSync(path.join(served.root, 'a b'));
  expect(name).toMatch(/^p-[\da-f]{16}\.txt$/);
  expect(body).toMatchObject([{ details: { path: `a b/${name}` } }]);
});

test('a multipart upload takes the part named file, and other bodies are refused', async () => {
  const served = await ServedFolder.start();
  const post = async (body: RequestInit['body'], headers = {}): Promise<number> =>
    (await served.fetch('/files', { file: 'm.txt' }, { method: 'POST', body, headers })).status;
  const content = 'line\r\n--\r\n'.repeat(50_000);
  const form = new FormData();
  form.set('other', 'no');
  expect(await post(form)).toBe(400);
  expect(await post('plain text')).toBe(400);
  expect(await post('junk', { 'Content-Type': 'multipart/form-data' })).toBe(400);
  expect(await post('junk', { 'Content-Type': 'multipart/form-data; boundary=b' })).toBe(400);
  expect(existsSync(path.join(served.root, 'm.txt'))).toBe(false);
  form.set('file', new Blob([content]), 'ignored.bin');
  expect(await post(form)).toBe(200);
  expect((await contentOf(served, 'm.txt')) === content).toBe(true);
  const cut = '--b\r\nContent-Disposition: form-data; name="file"\r\n\r\nhalf';
  expect(await post(cut, { 'Content-Type': 'multipart/form-data; boundary=b' })).toBe(500);
});

test('a listing names files, folders and catalogs, and omits what is empty', async () => {
  const served = await ServedFolder.start({
    't/x.json': '1234',
    't/empty': '',
    't/.hidden': 'h',
    't/sub/y': 'y',
  });
  await served.upload({ catalog: 't/c.json', file: 'p' }, '{}');
  const stamp = {
    mtime: expect.stringMatching(/^\d{4}-.*Z$/),
    perm: expect.stringMatching(/^[-d]rw[-rwx]{7}$/),
  };
  expect(await served.call('GET', '/files', { dir: 't' })).toEqual([
    200,
    {
      dir: 't',
      files: ['c.json', 'empty', 'x.json'],
      folders: ['sub'],
      catalogs: ['c.json'],
      details: {
        [host]: {
          'c.json': { type: 'catalog', length: expect.any(Number), ...stamp },
          empty: { type: 'file', ...stamp },
          sub: { type: 'dir', ...stamp },
          'x.json': { type: 'file', length: 4, ...stamp },
        },
      },
    },
  ]);
  expect(await served.call('GET', '/files/t', { hidden: true })).toMatchObject([
    200,
    { files: expect.arrayContaining(['.hidden']) },
  ]);
  expect(await served.call('GET', '/files', { dir: 'absent' })).toMatchObject([404, { status: 404 }]);
  expect(await served.call('GET', '/files', { file: 't/x.json/y' })).toMatchObject([404, { status: 404 }]);
});

test.each([
  ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
  ['bytes=7-', 206, '789', 'bytes 7-9/10'],
  ['bytes=-2', 206, '89', 'bytes 8-9/10'],
  ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
  ['bytes=10-', 416, '', 'bytes */10'],
])('Range: %s', async (range, status, text, contentRange) => {
  const served = await ServedFolder.start({ a: '0123456789' });
  const response = await served.fetch('/files', { file: 'a' }, { headers: { range } });
  expect([response.status, await response.text(), response.headers.get('content-range')]).toEqual([
    status,
    text,
    contentRange,
  ]);
});

test('deleting is globbed and recursive, and needs a parameter', async () => {
  const served = await ServedFolder.start({
    't/a.txt': 'a',
    't/b (1)+.txt': 'b',
    't/c.json': 'c',
    'u/v/w': 'w',
  });
  expect(await served.call('DELETE', '/files/t')).toEqual([200, [{ host }]]);
  expect(await served.call('DELETE', '/files', { file: 'nothing*' })).toEqual([200, [{ host }]]);
  expect(await served.call('DELETE', '/files', { file: ['t/[ax].txt', 't/? (1)+.*'], dir: 'u' })).toEqual([
    200,
    [{ details: { 't/a.txt': 'OK', 't/b (1)+.txt': 'OK', u: 'OK' }, host }],
  ]);
  await served.call('DELETE', '/files', { dir: '/' });
  expect(readdirSync(served.root, { recursive: true })).toEqual(['t', 't/c.json']);
});

test('globs know *, ? and classes, and many stars cost no more than a few', async () => {
  const long = 'a'.repeat(200);
  const names = ['.a', 'a*1', 'a[1', 'ab1', 'b{1,2}', 'b😀2', 'sub/ab1', long];
  const served = await ServedFolder.start();
  for (const [glob, ...expected] of [
    ['*a', '.a', long],
    ['?*1*1'],
    ['a*b*1', 'ab1'],
    ['a\\*?', 'a*1'],
    ['a[1', 'a[1'],
    ['a[][]1', 'a[1'],
    ['[a-c]?[!1]', 'b😀2'],
    ['a[^*[]1', 'ab1'],
    ['*{1,2}', 'b{1,2}'],
    ['**/a*', 'sub/ab1'],
    [`${'*a'.repeat(30)}*b`],
    ['*a'.repeat(30), long],
  ] as [string, ...string[]][]) {
    for (const name of names) served.write(name, 'x');
    const [, [{ details = {} }]] = (await served.call('DELETE', '/files', { file: glob })) as [
      number,
      [{ details?: object }],
    ];
    expect(Object.keys(details), glob).toEqual(expected);
  }
});

test('renaming moves, but neither replaces nor changes an extension', async () => {
  const served = await ServedFolder.start({ 'a.json': 'a', 'b.json': 'b' });
  const rename = (query: Record<string, string>): Promise<unknown> => served.call('PUT', '/rename', query);
  expect(await rename({ file: 'a.json', new: 'a.xml' })).toMatchObject([400, {}]);
  expect(await rename({ file: 'a.json' })).toMatchObject([400, {}]);
  expect(await rename({ file: 'a.json', new: 'b.json' })).toMatchObject([
    500,
    { message: 'b.json already exists' },
  ]);
  expect(await rename({ file: 'c.json', new: 'd.json' })).toMatchObject([500, {}]);
  expect(await rename({ file: 'a.json', new: 't/c.json' })).toEqual([
    200,
    [{ details: { 'a.json': 'OK' }, host }],
  ]);
  expect(await rename({ dir: 't', new: 'u' })).toEqual([200, [{ details: { t: 'OK' }, host }]]);
  expect([await contentOf(served, 'u/c.json'), await contentOf(served, 'b.json')]).toEqual(['a', 'b']);
});

test('a lifetime ends the whole file, outlasts a restart, and stays with the name', async () => {
  const first = await ServedFolder.start({ 'old.txt': 'earlier' });
  await first.upload({ file: 'brief.txt', lifetime: '20ms' }, 'x');
  await vi.waitFor(() => expect(existsSync(path.join(first.root, 'brief.txt'))).toBe(false), 30_000);
  await first.upload({ file: 'old.txt', lifetime: '1h' }, 'x');
  await first.upload({ catalog: 'c.txt', file: 'p', lifetime: '59m60s' }, 'x');
  await first.upload({ file: 'later.txt', lifetime: '1000h' }, 'x');
  await first.upload({ file: 'moved.txt', lifetime: '1h' }, 'x');
  await first.call('PUT', '/rename', { file: 'moved.txt', new: 'kept.txt' });
  expect(await first.upload({ file: 'bad.txt', lifetime: '1 day' }, 'x')).toMatchObject([400, {}]);
  await first.server.close();

  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 2 * 3_600_000);
  const second = await ServedFolder.start({}, { root: first.root }).finally(() => clock.mockRestore());
  expect(await second.call('GET', '/files', { hidden: true })).toMatchObject([
    200,
    { files: ['kept.txt', 'later.txt'] },
  ]);
  expect(await second.upload({ file: '.ryft-lifetimes' }, 'x')).toMatchObject([400, {}]);
});

test('no path leaves the root, by .. or by a link', async () => {
  const outside = temporaryFolder();
  writeFileSync(path.join(outside, 'secret.txt'), 'secret');
  const served = await ServedFolder.start({ 'a.txt': 'open', 'sub/b.txt': 'b' });
  symlinkSync(outside, path.join(served.root, 'folder'));
  symlinkSync(outside, path.join(served.root, 'sub/folder'));
  symlinkSync(path.join(outside, 'secret.txt'), path.join(served.root, 'link.txt'));
  symlinkSync(path.join(outside, 'new.txt'), path.join(served.root, 'dangling.txt'));
  const up = `../${path.basename(outside)}`;
  for (const file of [
    `${up}/secret.txt`,
    `sub/../${up}/new.txt`,
    'folder/secret.txt',
    'folder/new/x.txt',
    'link.txt',
    'dangling.txt',
    'a\0.txt',
  ]) {
    const statuses = [
      await served.call('GET', '/files', { file }),
      await served.upload({ file }, 'x'),
      await served.upload({ catalog: file, file: 'p' }, 'x'),
      await served.call('DELETE', '/files', { file }),
      await served.call('PUT', '/rename', { file, new: 'mine.txt' }),
      await served.call('PUT', '/rename', { file: 'a.txt', new: file }),
    ].map(([status]) => status);
    expect(statuses, file).toEqual([400, 400, 400, 400, 400, 400]);
    expect(await served.failure('secret', { file })).toContain('is not relative to home');
  }
  expect(await served.call('GET', `/files/${encodeURIComponent(up)}`)).toMatchObject([400, {}]);
  expect(await served.call('GET', '/files')).toMatchObject([200, { files: ['a.txt'], folders: ['sub'] }]);
  expect(await served.texts('secret', { file: ['*.txt', '*/*.txt'] })).toEqual([]);
  await served.call('DELETE', '/files', { file: ['*/*', '*'] });
  expect(readdirSync(outside)).toEqual(['secret.txt']);
  expect(readFileSync(path.join(outside, 'secret.txt'), 'utf8')).toBe('secret');
});
