import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { allowsPlaintext } from '../../src/wire/login/plaintext.js';
import { writeFiles } from '../support/slot-tables.js';
import { rowsOf, runSluice, startSluice, type TestSluice } from '../support/sluice.js';
import { startTlsSluice } from '../wire/tls-sluice.js';

const PATIENCE = { timeout: 30_000 };

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice({
    args: ['--http-port', '0', '--drain-time', '1m'],
    env: { SLUICE_LOG_LEVEL: 'debug' },
  });
  await vi.waitUntil(() => logged('ready').length > 0, PATIENCE);
});
afterAll(() => sluice.stop());

const logged = (name: string) =>
  (sluice.output.match(/^\{.*\}$/gm) ?? [])
    .map((line) => JSON.parse(line))
    .filter(({ event }) => event === name);
const ask = (path: string) => fetch(`http://127.0.0.1:${logged('ready')[0].http_port}${path}`);
const lastSources = async () =>
  JSON.parse(
    String(
      await sluice.query(
        "SELECT sources FROM sluice.query_log WHERE sources <> '[]' ORDER BY query_start DESC LIMIT 1",
      ),
    ),
  );

test('a long scan shows its progress, and then its cost', async () => {
  const held: ServerResponse[] = [];
  const web = createServer((request, response) => {
    response
      .writeHead(200, { 'content-length': 200_002 })
      .write(request.method === 'GET' ? `n\n${'1\n'.repeat(99_999)}` : '');
    if (request.method === 'GET') held.push(response);
    else response.end();
  });
  await once(web.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void web.close().closeAllConnections());
  await sluice.query(
    `CREATE TABLE slow (n int) USING http WITH (url = 'http://127.0.0.1:${(web.address() as AddressInfo).port}/slow.csv')`,
  );

  const client = await sluice.connect({ application_name: 'psql' });
  expect(await rowsOf(client, 'SHOW sluice.progress_interval')).toEqual([['5s']]);
  const notices: unknown[] = [];
  client.on('notice', ({ message }) => notices.push(message));
  const answer = rowsOf(client, 'SET sluice.progress_interval = 20; SELECT sum(n) FROM slow');
  const progress = () => sluice.query('SELECT progress FROM sluice.activity WHERE progress IS NOT NULL');
  await expect.poll(progress, PATIENCE).toEqual([['slow: 0 of 1 parts, 0.2 MB']]);
  await expect.poll(() => notices, PATIENCE).toContain('fetching slow: 0 of 1 parts, 0.2 MB');
  held[0].end('1\n');
  expect(await answer).toEqual([['100000']]);
  expect(await progress()).toEqual([]);
  expect(await lastSources()).toMatchObject([
    { table: 'slow', connector: 'http', parts: 1, bytes: 200_002, rows: null },
  ]);
  expect(await (await ask('/metrics')).text()).toContain(
    '\nsluice_source_bytes_total{connector="http"} 200002\n',
  );
});

test("the rows of files are counted on request, and a connector's own rows always", async () => {
  await writeFiles(sluice.fileRoot, { 'pets/a.csv': 'n\n1\n2\n', 'pets/b.csv': 'n\n3\n' });
  await sluice.query(
    "CREATE TABLE pets USING file WITH (path = 'pets/'); SELECT * FROM sluice.slots('pets')",
  );
  expect(await lastSources()).toMatchObject([{ rows: 2 }]);
  await sluice.query('SET LOCAL sluice.count_rows = on; SELECT max(n) FROM pets');
  expect(await lastSources()).toMatchObject([{ table: 'pets', parts: 2, rows: 3 }]);
});

test("EXPLAIN through another's view shows no value from the rows that it hides", async () => {
  await sluice.query(`
    CREATE TABLE cards AS SELECT 'pets/a.csv' AS file; CREATE USER clerk PASSWORD 'pw';
    CREATE VIEW totals AS SELECT sum(n) FROM pets JOIN cards ON _slot = file; GRANT SELECT ON totals TO clerk`);
  const sql = 'EXPLAIN (ANALYZE, VERBOSE) SELECT * FROM totals';
  expect(String(await sluice.query(sql))).toContain('a.csv');
  const shown = String(await rowsOf(await sluice.connect({ user: 'clerk', password: 'pw' }), sql));
  expect(shown).toContain('Slots Kept: 1 of 2');
  expect(shown).not.toContain('a.csv');
});

test('the log tells of refused logins and failed sources, and holds no secret', async () => {
  await sluice.connect({ password: 'hunter1' }).catch(() => undefined);
  await sluice.query(
    "CREATE TABLE far (n int) USING ftp WITH (host = '127.0.0.1', port = 1, password = 'hunter2', path = 'a.csv')",
  );
  await sluice.query("CREATE USER ann PASSWORD 'hunter3' NONSENSE").catch(() => undefined);
  await sluice.query('SELECT * FROM far').catch(() => undefined);
  await expect
    .poll(() => logged('statement failed').at(-1), PATIENCE)
    .toMatchObject({ level: 'warn', role: 'sluice', query: 'SELECT * FROM far', sqlstate: '08001' });
  expect(logged('login refused')).toMatchObject([{ level: 'warn', address: '127.0.0.1', sqlstate: '28P01' }]);
  expect(sluice.output).not.toMatch(/hunter|test-password|SCRAM/);

  const metrics = await (await ask('/metrics')).text();
  expect(metrics).toMatch(/^(# (HELP|TYPE) \w+ .+\n|\w+(\{\w+="[^"]*"\})? [\d.e+-]+\n)+$/);
  expect(metrics).toContain('\nsluice_logins_refused_total 1\n');
  expect(metrics).toContain('\nsluice_statements_total{class="08"} 1\n');
});

test('SIGTERM lets a transaction end, and takes no new one', async () => {
  const [busy, idle] = [await sluice.connect(), await sluice.connect()];
  await busy.query('BEGIN; CREATE TABLE late AS SELECT 1 AS n');
  expect((await ask('/ready')).status).toBe(200);
  const dropped = once(idle, 'error');
  process.kill(sluice.pid, 'SIGTERM');
  expect(await dropped).toMatchObject([{ code: '57P01' }]);
  expect([(await ask('/ready')).status, (await ask('/health')).status]).toEqual([503, 200]);
  await expect(sluice.connect()).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  await busy.query('INSERT INTO late VALUES (2)');
  await busy.query('COMMIT');
  expect(await sluice.exited).toBe(0);

  sluice.args = ['--drain-time', '200ms'];
  await sluice.restart();
  await sluice.query('BEGIN; DELETE FROM late');
  await sluice.restart('SIGTERM');
  expect(await sluice.query('SELECT sum(n) FROM late')).toEqual([['3']]);
});

test('off loopback, the server does not start without TLS', async () => {
  const dataDir = join(sluice.fileRoot, 'open');
  expect(await runSluice(['serve', '--host', '0.0.0.0', '--port', '0', '--data-dir', dataDir])).toMatchObject(
    {
      status: 1,
      stderr: expect.stringMatching(/needs TLS\nHINT: .*--plaintext anywhere/),
    },
  );
  const addresses = ['127.0.0.9', '::1', '::ffff:127.0.0.1', '192.0.2.1', '::ffff:192.0.2.1', '::', ''];
  expect(addresses.filter((address) => allowsPlaintext('loopback', address))).toEqual(addresses.slice(0, 3));
});

test('where TLS is required, a client without it is not asked for a password', async () => {
  const strict = await startTlsSluice('--plaintext', 'nowhere');
  onTestFinished(strict.stop);
  await expect(strict.connect({ password: () => expect.unreachable() })).rejects.toMatchObject({
    code: '28000',
  });
  expect(
    await rowsOf(await strict.connect({ ssl: { ca: strict.cert, servername: 'localhost' } }), 'SELECT 1'),
  ).toEqual([['1']]);
});
