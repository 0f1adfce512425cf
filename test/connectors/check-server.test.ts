import { mkdir, readdir } from 'node:fs/promises';
import { createServer as createHttpsServer } from 'node:https';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generate } from 'selfsigned';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { RyftServer } from '../../src/ryft-server/ryft-server.js';
import { newServer, outcomeOfCheck, serverChecker } from '../support/check-server.js';
import { startDynalite } from '../support/dynalite.js';
import { freePort } from '../support/free-port.js';
import { startFtpServer } from '../support/ftp-server.js';
import { listenForTest, serveForTest } from '../support/relays.js';
import { startSluice } from '../support/sluice.js';
import type { Options } from '../support/store-tables.js';
import { eventually } from '../support/streams.js';
import { dynamodbRelay, refusalOf } from './dynamodb/relay.js';

const SECRET = 'hush-hush';
const KEYS = { access_key_id: 'test-key', secret_access_key: SECRET };

const plugin = fileURLToPath(new URL('../planner/numbers-connector.js', import.meta.url));
const sluice = await startSluice({ args: ['--plugin', plugin] });
afterAll(() => sluice.stop());
await mkdir(join(sluice.fileRoot, 'shelf'));

function addressesAt(port: number): Record<string, Options> {
  const url = `http://127.0.0.1:${port}`;
  const login = { user: 'ann', password: SECRET };
  const socket = { host: '127.0.0.1', port: String(port), ...login };
  return {
    ...{ ftp: socket, ftps: socket, sftp: socket, postgres: socket, mysql: { ...socket, dbname: 'd' } },
    ...{ http: { url, ...login }, rss: { url, ...login }, ryft: { url, ...login }, hdfs: { url } },
    ...{ gcs: { endpoint: url, bucket: 'b' }, doubleclick: { endpoint: url, bucket: 'b' } },
    ...{ s3: { endpoint: url, bucket: 'b', ...KEYS }, dynamodb: { endpoint: url, ...KEYS } },
    nats: { url: `nats://127.0.0.1:${port}`, ...login },
    cassandra: { hosts: `127.0.0.1:${port}`, ...login },
  };
}

async function checkAll(port: number, seconds?: number) {
  const outcomes: Record<string, Promise<string>> = {};
  for (const [connector, options] of Object.entries(addressesAt(port)))
    outcomes[connector] = outcomeOfCheck(sluice, await newServer(sluice, connector, options), { seconds });
  return Promise.all(Object.entries(outcomes).map(async ([name, outcome]) => `${name}: ${await outcome}`));
}

describe('every connector that has an address', () => {
  test('is tried here', async () => {
    const names = await sluice.query('SELECT name FROM sluice.connectors');
    expect(names.flat().sort()).toEqual([...Object.keys(addressesAt(1)), 'file', 'numbers'].sort());
  });

  test('tells of a closed port', async () => {
    for (const outcome of await checkAll(await freePort())) {
      expect(outcome).toMatch(/^\w+: 08001 .*connection refused.* \(.+\)$/);
      expect(outcome).not.toContain(SECRET);
    }
  });

  test('notices at once a port that hangs up', async () => {
    const port = await listenForTest(createServer((socket) => socket.resume().end()));
    for (const outcome of await checkAll(port, 20)) expect(outcome).toMatch(/^\w+: 0800[16] (?!no answer)/);
  });

  test('gives up on a port that stays silent', async () => {
    const sockets: Socket[] = [];
    const port = await listenForTest(createServer((socket) => sockets.push(socket.resume())));
    for (const outcome of await checkAll(port, 0.3))
      expect(outcome).toMatch(/^\w+: 08006 no answer within 0.3 s \(A firewall/);
    await expect.poll(() => sockets.filter(({ closed }) => !closed).length, { timeout: 20_000 }).toBe(0);
  });
});

test('a cancel ends the wait, and the connection', async () => {
  const sockets: Socket[] = [];
  const port = await listenForTest(createServer((socket) => sockets.push(socket.resume())));
  const server = await newServer(sluice, 'postgres', addressesAt(port).postgres);
  const client = await sluice.connect();
  const { processID: pid } = client as typeof client & { processID: number };
  const outcome = client.query(`CALL sluice.check_server('${server}', 600)`).catch(({ code }) => code);
  await eventually(async () => sockets.length).toBe(1);
  await sluice.query(`SELECT pg_cancel_backend(${pid})`);
  expect(await outcome).toBe('57014');
  await eventually(async () => sockets[0].closed).toBe(true);
});

test('a store lists its root', async () => {
  const check = serverChecker(sluice, 'file', {});
  expect(await check()).toBe('listed its top folder');
  expect(await check({ path: 'shelf/*.csv' })).toBe('listed "shelf"');
  expect(await check({ path: 'nowhere/' })).toMatch(/^58P01 .*"nowhere".* \(Check that the path/);
});

test("it takes USAGE, and logs in with the caller's mapping", async () => {
  const ftp = await startFtpServer();
  onTestFinished(() => ftp.stop());
  const server = await newServer(sluice, 'ftp', { host: ftp.options.host, port: ftp.options.port });
  await sluice.query(`CREATE ROLE bob LOGIN PASSWORD 'bob';
    CREATE USER MAPPING FOR PUBLIC SERVER ${server} OPTIONS (user 'ann', password '${ftp.options.password}')`);
  const asBob = () => outcomeOfCheck(sluice, server, { user: 'bob' });
  expect(await asBob()).toMatch(/^42501 permission denied/);
  expect(ftp.logins).toBe(0);
  await sluice.query(`GRANT USAGE ON FOREIGN SERVER ${server} TO bob`);
  expect(await asBob()).toBe('listed its top folder');
  await sluice.query(
    `CREATE USER MAPPING FOR bob SERVER ${server} OPTIONS (user 'ann', password '${SECRET}')`,
  );
  const refusal = await asBob();
  expect(refusal).toMatch(/^28P01 .* \(.+\)$/);
  expect(refusal).not.toContain(SECRET);
  expect(await outcomeOfCheck(sluice, server)).toBe('listed its top folder');
  expect(await readdir(ftp.root)).toEqual([]);
});

test('what cannot be tried is refused', async () => {
  expect(await outcomeOfCheck(sluice, 'nothing')).toMatch(/^42704 /);
  expect(await serverChecker(sluice, 'file', {})({}, 0)).toMatch(/^22023 /);
  expect(await serverChecker(sluice, 'numbers', {})()).toMatch(/^0A000 .*connector "numbers"/);
  expect(await serverChecker(sluice, 'postgres', {})()).toMatch(/^HV00J option "host" is required/);
  expect(
    await serverChecker(sluice, 'postgres', addressesAt(1).postgres)({ password: 'env:NOT_SET' }),
  ).toMatch(/^HV024 .*NOT_SET, which is not set \(.*environment/);
});

test('a certificate that is not trusted is named as the cause', async () => {
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'x' }], {
    algorithm: 'sha256',
  });
  const url = `https://127.0.0.1:${await listenForTest(createHttpsServer({ cert, key }))}`;
  for (const connector of ['http', 'ryft'])
    expect(await serverChecker(sluice, connector, { url })()).toMatch(/^08001 .*self-signed.*ca_file/);
});

test('ryft asks every node, and only reads', async () => {
  const methods = new Set<string>();
  const ryft = await RyftServer.listen({
    root: sluice.fileRoot,
    port: 0,
    users: [{ username: 'ann', password: SECRET }],
    onRequest: ({ method }) => methods.add(method),
  });
  onTestFinished(() => ryft.close());
  const check = serverChecker(sluice, 'ryft', { url: ryft.url, user: 'ann', password: SECRET });
  for (const files of [undefined, './', '*.xml', 'shelf/', 'shelf/*.xml'])
    expect(await check({ files })).toBe(`reached Ryft at ${ryft.url}`);
  expect(await check({ files: 'nowhere/*.xml' })).toMatch(/^58P01 .*"nowhere"/);
  expect(await check({ password: 'wrong' })).toMatch(/^28P01 /);
  expect(await check({ url: `${ryft.url}|http://127.0.0.1:${await freePort()}` })).toMatch(/^08001 /);
  expect(await check({ url: await serveForTest((_, reply) => reply.writeHead(404).end()) })).toMatch(
    /^HV000 /,
  );
  expect([...methods]).toEqual(['GET']);
});

test('dynamodb tells a wrong key from one that may not list tables', async () => {
  const dynamodb = await startDynalite();
  onTestFinished(() => dynamodb.stop());
  const check = serverChecker(sluice, 'dynamodb', dynamodb.options);
  const refusing = async (type: string) =>
    check({ endpoint: (await dynamodbRelay(dynamodb, () => refusalOf(type))).endpoint });
  expect(await check()).toBe(`reached DynamoDB at ${dynamodb.options.endpoint}`);
  expect(await check({ table: 'nothing' })).toMatch(/^42P01 /);
  expect(await refusing('UnrecognizedClientException')).toMatch(/^28P01 /);
  expect(await refusing('AccessDeniedException')).toMatch(/^reached .* may not list tables$/);
});

test.each([301, 302, 307, 308])('no login follows a redirect with status %i', async (status) => {
  let [asked, followed] = [0, 0];
  const elsewhere = await serveForTest((_, reply) => reply.end(String(++followed)));
  const url = await serveForTest((request, reply) => {
    asked++;
    reply.writeHead(status, { location: elsewhere + request.url }).end();
  });
  for (const [connector, options] of [
    ['ryft', { url, user: 'ann', password: SECRET }],
    ['ryft', { url, user: 'ann', password: SECRET, auth: 'jwt' }],
    ['ryft', { consul_url: url, consul_token: SECRET }],
    ['dynamodb', { endpoint: url, ...KEYS, session_token: SECRET }],
  ] as const) {
    asked = 0;
    expect(await serverChecker(sluice, connector, options)()).toMatch(new RegExp(`^HV000 .*${status}`));
    expect(asked).toBeGreaterThan(0);
  }
  expect(followed).toBe(0);
});
