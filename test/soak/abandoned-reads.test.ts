import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { atByte } from '../../src/conformance/proxy/fault.js';
import { pythonWebServer, serveFiles, startOpenSsh } from '../interop/stores/servers.js';
import { startFtpServer } from '../support/ftp-server.js';
import { proxyForTest } from '../support/relays.js';
import { rowsOf, startSluice } from '../support/sluice.js';
import { withClause } from '../support/store-tables.js';

const MB = 1 << 20;
const STALL_AT = 16 * MB;
const ROUNDS = 40;

const [sluice, ssh] = await Promise.all([
  startSluice(),
  startOpenSsh({ 'large.csv': `n\n${'1234567\n'.repeat(STALL_AT / 4)}` }),
]);
const [ftp, web] = await Promise.all([
  startFtpServer({ root: ssh.root }),
  serveFiles({}, ({ port }) => pythonWebServer({ root: ssh.root, port })),
]);
afterAll(() => Promise.all([sluice, ssh, ftp, web].map((server) => server.stop())));

const soon = <Value>(get: () => Value) => expect.poll(get, { timeout: 20_000, interval: 10 });

async function held() {
  const status = await readFile(`/proc/${sluice.pid}/status`, 'utf8');
  return {
    bytes: Number(/VmRSS:\s*(\d+)/.exec(status)![1]) * 1024,
    descriptors: (await readdir(`/proc/${sluice.pid}/fd`)).length,
  };
}

test.each([
  ['http', 'http', web.port, (port: string) => ({ url: `http://127.0.0.1:${port}` })],
  ['ftp', 'ftp', ftp.port, (port: string) => ({ ...ftp.options, port })],
  ['sftp', 'tcp', ssh.port, (port: string) => ({ ...ssh.options, port })],
] as const)(
  'abandoned reads of %s leave no memory or descriptor behind',
  async (connector, protocol, port, at) => {
    const proxy = proxyForTest(protocol);
    const options = withClause({ ...at(await proxy.port(port)), path: 'large.csv' });
    await sluice.query(`CREATE TABLE by_${connector} (n int) USING ${connector} ${options}`);
    // The catalog's mirror takes its memory first.
    await sluice.query('SELECT count(*) FROM pg_class');

    async function abandon(round: number) {
      const client = await sluice.connect();
      const pid = String(await rowsOf(client, 'SELECT pg_backend_pid()'));
      const traffic = proxy.arm({ harm: 'stall', aim: atByte(STALL_AT) });
      const read = client.query(`SELECT sum(n) FROM by_${connector}`).catch((error) => error);
      await soon(() => traffic.strikes).toBe(1);
      if (round % 2 === 0) client.connection.stream.destroy();
      else await sluice.query(`SELECT pg_cancel_backend(${pid})`);
      expect(await read).toBeInstanceOf(Error);
      await soon(() => traffic.stalled.size).toBe(0);
      await soon(() => readdir(join(sluice.dataDir, 'scratch/spool'))).toEqual([]);
      await client.end();
    }

    for (let round = 0; round < 6; round++) await abandon(round);
    const before = await held();
    for (let round = 0; round < ROUNDS; round++) await abandon(round);
    const after = await held();
    expect(after.bytes - before.bytes).toBeLessThan((ROUNDS * STALL_AT) / 4);
    expect(after.descriptors - before.descriptors).toBeLessThan(ROUNDS / 4);
  },
);
