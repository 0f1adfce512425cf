import { expect, test, vi } from 'vitest';
import { outcome, ServedFolder } from './served-folder.js';

const ADMIN = { username: 'admin', password: 'pä:ss' };
const GUEST = { username: 'guest', password: 'guest-secret', home: 'guests' };
const FILES = { 'top.txt': 'x', 'guests/own.txt': 'x' };

function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

async function start() {
  const served = await ServedFolder.start(FILES, { users: [ADMIN, GUEST] });
  const get = async (route: string, authorization: string, query = {}) =>
    outcome(await served.fetch(route, query, { headers: { authorization } }));
  const logIn = async (body: object) =>
    outcome(await served.fetch('/login', {}, { method: 'POST', body: JSON.stringify(body) })) as Promise<
      [number, { token: string; expire: string }]
    >;
  return { served, get, logIn };
}

test('without the right Basic credentials every route but /version gives an empty 401', async () => {
  const { served } = await start();
  const routes = [
    'GET /search',
    'GET /count',
    'GET /files',
    'POST /files',
    'DELETE /files',
    'PUT /rename',
    'GET /cluster/members',
  ];
  for (const authorization of ['', 'Basic', basic('admin', 'wrong'), basic('nobody', ''), 'Digest x']) {
    for (const [method, route = ''] of routes.map((each) => each.split(' '))) {
      const response = await served.fetch(route, { file: 'top.txt' }, { method, headers: { authorization } });
      expect([response.status, await response.text(), response.headers.get('www-authenticate')]).toEqual([
        401,
        '',
        'Basic realm="Authorization Required"',
      ]);
    }
  }
  expect(await served.call('GET', '/version')).toMatchObject([200, { version: expect.any(String) }]);
});

test("paths are relative to the user's home, and cannot leave it", async () => {
  const { get } = await start();
  const guest = basic(GUEST.username, GUEST.password);
  expect(await get('/files', basic(ADMIN.username, ADMIN.password))).toMatchObject([
    200,
    { files: ['top.txt'] },
  ]);
  expect(await get('/search', guest, { query: 'x', file: '*' })).toMatchObject([
    200,
    { results: [{ _index: { file: 'own.txt' } }] },
  ]);
  expect(await get('/files', guest, { file: '../top.txt' })).toMatchObject([400, {}]);
});

test('a token stands for its user until it expires, and can be refreshed until then', async () => {
  const { get, logIn } = await start();
  const [, { token, expire }] = await logIn(GUEST);
  const claims = JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString());
  const exp = Date.parse(expire) / 1000;
  expect(claims).toEqual({
    id: 'guest',
    exp,
    orig_iat: exp - 3600,
    roles: [],
    'home-dir': 'guests',
    'cluster-tag': '',
  });

  const clock = vi.spyOn(Date, 'now').mockReturnValue((exp - 1) * 1000);
  try {
    expect(await get('/files', `Bearer ${token}`)).toMatchObject([200, { files: ['own.txt'] }]);
    const [, fresh] = (await get('/token/refresh', `Bearer ${token}`)) as [number, { token: string }];
    clock.mockReturnValue(exp * 1000);
    for (const route of ['/files', '/token/refresh']) {
      expect(await get(route, `Bearer ${token}`)).toEqual([
        401,
        { status: 401, message: 'Token is expired' },
      ]);
    }
    expect(await get('/files', `Bearer ${fresh.token}`)).toMatchObject([200, { files: ['own.txt'] }]);
  } finally {
    clock.mockRestore();
  }
});

test('a wrong password and a token that the server did not sign are refused', async () => {
  const { get, logIn } = await start();
  for (const body of [
    { ...ADMIN, password: 'wrong' },
    { username: 'nobody', password: '' },
    { username: 'admin' },
  ]) {
    expect(await logIn(body)).toEqual([401, { status: 401, message: 'Incorrect Username / Password' }]);
  }
  const [header, , signature] = (await logIn(GUEST))[1].token.split('.');
  const claims = (await logIn(ADMIN))[1].token.split('.')[1];
  const foreign = (await (await start()).logIn(ADMIN))[1].token;
  for (const token of ['junk', `${header}.${claims}.${signature}`, `${header}.${claims}.`, foreign]) {
    expect(await get('/files', `Bearer ${token}`)).toEqual([
      401,
      { status: 401, message: 'signature is invalid' },
    ]);
  }
});
