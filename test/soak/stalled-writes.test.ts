import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { FaultProxy } from '../../src/conformance/proxy/fault-proxy.js';
import { atReply } from '../../src/conformance/proxy/fault.js';
import { RyftServer } from '../../src/ryft-server/ryft-server.js';
import { startNats } from '../interop/nats/servers.js';
import { byPort, byUrl } from '../support/conformance.js';
import { startDynalite } from '../support/dynalite.js';
import { startMariadb } from '../support/mariadb.js';
import { startPostgres } from '../support/postgres.js';
import { rowsOf, startSluice } from '../support/sluice.js';
import { storeTables, withClause } from '../support/store-tables.js';

const [sluice, dynamodb, nats, postgres, mariadb] = await Promise.all([
  startSluice(),
  startDynalite(),
  startNats(),
  startPostgres(),
  startMariadb(),
]);
const ryft = await RyftServer.listen({ root: sluice.fileRoot, port: 0 });
afterAll(() =>
  Promise.all([ryft.close(), ...[sluice, dynamodb, nats, postgres, mariadb].map((each) => each.stop())]),
);
await mkdir(join(sluice.fileRoot, 'many'));
await nats.addStream('stalled', ['stalled']);

const database = (port: number, user: string, dbname: string) => ({
  host: '127.0.0.1',
  port: String(port),
  user,
  dbname,
  table: 'stalled',
});
const SOURCES = [
  ['ryft', 'http', byUrl('url'), { url: ryft.url, files: 'many/*.json' }],
  ['ryft', 'http', byUrl('url'), { url: ryft.url, files: 'one.json' }],
  ['dynamodb', 'http', byUrl('endpoint'), { ...dynamodb.options, table: 'stalled', partition_key: 'n' }],
  ['nats', 'tcp', byUrl('url'), { url: nats.url, stream: 'stalled', subject: 'stalled' }],
  ['postgres', 'tcp', byPort, database(postgres.port, 'postgres', 'postgres')],
  ['mysql', 'tcp', byPort, database(mariadb.port, 'root', 'test')],
] as const;

/** Far below the timeouts that a connector has by default, added up over its retries. */
const PATIENCE_MS = 60_000;
let lastValue = 0;

describe.each(SOURCES)('%s, source %#', (connector, protocol, reroute, options) => {
  const isDatabase = 'dbname' in options;
  test.each([
    ['its timeout', { timeout: '500ms', ...(isDatabase && { query_timeout: '500ms' }) }],
    ['a cancel', isDatabase ? { timeout: '3s' } : {}],
  ])('a write that stalls at any reply is ended by %s, and tells the truth', async (ending, patience) => {
    const proxy = new FaultProxy(protocol);
    onTestFinished(() => proxy.close());
    const direct = await storeTables(sluice, connector, options).table({});
    await sluice.query(`INSERT INTO ${direct} VALUES (${++lastValue})`);
    const client = await sluice.connect();
    const [[pid]] = await rowsOf(client, 'SELECT pg_backend_pid()');
    const behind = { ...options, ...(await reroute(options, proxy)), ...patience };
    await client.query(`CREATE TEMP TABLE t (n int) USING ${connector} ${withClause(behind)}`);
    const insert = () =>
      client.query(`INSERT INTO t VALUES (${++lastValue})`).then(
        () => 'done',
        ({ code, message }) => `${code} ${message}`,
      );

    let reply = 0;
    for (; ; reply++) {
      proxy.arm();
      await expect.poll(insert, { timeout: PATIENCE_MS }).toBe('done');
      const traffic = proxy.arm({ harm: 'stall', lasts: true, aim: atReply(reply) });
      let outcome: string | undefined;
      void insert().then((told) => (outcome = told));
      await expect.poll(() => outcome ?? traffic.strikes, { timeout: PATIENCE_MS }).toBeTruthy();
      if (traffic.strikes === 0) break;
      if (ending === 'a cancel') await sluice.query(`SELECT pg_cancel_backend(${pid})`);
      await expect.poll(() => outcome, { timeout: PATIENCE_MS, message: `reply ${reply}` }).toBeDefined();
      const count = Number(await sluice.query(`SELECT count(*) FROM ${direct} WHERE n = ${lastValue}`));
      const allowed = outcome === 'done' ? [1] : /^08007|may have been/.test(outcome!) ? [0, 1] : [0];
      expect(allowed, `at reply ${reply}: ${outcome}`).toContain(count);
    }
    expect(reply).toBeGreaterThan(1);
  });
});
