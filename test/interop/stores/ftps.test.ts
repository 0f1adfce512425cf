import { execFileSync } from 'node:child_process';
import { chmod, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { byPort, inSoakOnly, networkOf } from '../../support/conformance.js';
import { manualPage, redirected } from '../../support/manual.js';
import { listenForTest } from '../../support/relays.js';
import { writeFiles } from '../../support/slot-tables.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables, withClause } from '../../support/store-tables.js';
import { startPyftpdlib, startVsftpd } from '../ftp/servers.js';
import { serveFiles, startFakeGcs, startMoto, startOpenSsh } from './servers.js';
import { describeStore, describeStoreFaults, STORE_FILES } from './store-contract.js';

const keys = await mkdtemp(join(tmpdir(), 'sluice-tls-'));
const pem = join(keys, 'both.pem');
const request =
  'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout -';
await writeFile(pem, execFileSync('openssl', request.split(' '), { stdio: 'pipe' }));
await chmod(keys, 0o755);

const TLS = [
  'ssl_enable',
  'allow_anon_ssl',
  'force_anon_logins_ssl',
  'force_anon_data_ssl',
  'require_ssl_reuse',
]
  .map((name) => `${name}=YES`)
  .concat(`rsa_cert_file=${pem}`);
const [sluice, ...servers] = await Promise.all([
  startSluice(),
  startVsftpd(...TLS),
  startVsftpd(...TLS, 'implicit_ssl=YES'),
  startVsftpd('cmds_denied=EPSV'),
  startPyftpdlib(pem),
  startPyftpdlib(),
]);
const [explicit, implicit, plain, mutual, modern] = servers;
afterAll(() =>
  Promise.all([sluice.stop(), ...servers.map((each) => each.stop()), rm(keys, { recursive: true })]),
);
await writeFiles(sluice.fileRoot, { 'both.pem': await readFile(pem) });
for (const { root } of servers) await writeFiles(root, STORE_FILES);

const options = { ...explicit.options, ca_file: 'both.pem' };
const { rows, insert } = storeTables(sluice, 'ftps', { ...options, path: 'one.csv' });

// The passive ports are named within TLS, so only a tunnel sees the data connections.
const network = networkOf(sluice, 'tunnel', async ({ port }, proxy) => ({
  proxy: `http://127.0.0.1:${await proxy.port(port)}`,
}));
describeStore(sluice, 'ftps', options, inSoakOnly(network));
describeStoreFaults(
  'ftp with EPSV and MLSD',
  sluice,
  'ftp',
  modern.options,
  networkOf(sluice, 'ftp', byPort),
);
describeStoreFaults(
  'ftp with PASV and LIST',
  sluice,
  'ftp',
  plain.options,
  inSoakOnly(networkOf(sluice, 'ftp', byPort)),
);

test('speaks implicit TLS', async () => {
  const place = { ...implicit.options, tls: 'implicit', path: 'new/' };
  await insert(place, 2);
  expect(await rows(place)).toEqual([['2']]);
});

test('refuses a server that is not trusted, or has no TLS', async () => {
  await expect(rows({ ca_file: undefined })).rejects.toMatchObject({
    code: '08001',
    hint: expect.stringContaining('ca_file'),
  });
  await expect(rows({ host: 'localhost' })).rejects.toThrow('does not match certificate');
  await expect(rows(plain.options)).rejects.toMatchObject({ code: '08001' });
  await expect(rows({ tls: 'implicit' })).rejects.toThrow('TLS failed');
  await expect(rows({ active_mode: 'true' })).rejects.toThrow('passive mode only');
});

test.each(['explicit', 'implicit'])(
  'gives up on a server that falls silent in an %s handshake',
  async (tls) => {
    const sockets = new Set();
    const silent = createServer((socket) => {
      sockets.add(socket.resume().on('close', () => sockets.delete(socket)));
      if (tls === 'explicit') socket.once('data', () => socket.write('234 Go on\r\n')).write('220 Hello\r\n');
    });
    const port = String(await listenForTest(silent));
    await expect(rows({ port, tls, timeout: '100ms' })).rejects.toMatchObject({
      code: '08001',
      message: expect.stringContaining('Timeout'),
    });
    await expect.poll(() => sockets.size).toBe(0);
  },
);

test('shows a client certificate', async () => {
  const key = execFileSync('openssl', ['pkey', '-in', pem, '-aes128', '-passout', 'pass:key-secret']);
  await writeFiles(sluice.fileRoot, { 'key.pem': key });
  const login = { ...mutual.options, cert_file: 'both.pem', key_file: 'key.pem', passphrase: 'key-secret' };
  expect(await rows(login)).toEqual([['1']]);
  await expect(rows({ ...login, passphrase: 'wrong' })).rejects.toThrow('holds no usable key');
  await expect(rows({ ...login, password: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
  await expect(rows(mutual.options)).rejects.toThrow('could not');
});

test('goes through an HTTP proxy, with and without TLS', async () => {
  const tinyproxy = await serveFiles({}, async ({ home, port }) => {
    await writeFile(
      join(home, 'config'),
      `Listen 127.0.0.1\nPort ${port}\nBasicAuth ann proxy-secret\nLogFile "${home}/log"\n`,
    );
    return ['tinyproxy', '-d', '-c', join(home, 'config')];
  });
  onTestFinished(tinyproxy.stop);
  const proxy = { proxy: tinyproxy.url, proxy_user: 'ann', proxy_password: 'proxy-secret', path: 'proxied/' };
  for (const tables of [
    storeTables(sluice, 'ftp', plain.options),
    storeTables(sluice, 'ftps', options),
    storeTables(sluice, 'ftps', { ...options, ...implicit.options, tls: 'implicit' }),
  ]) {
    await tables.insert(proxy, 2);
    expect(await tables.rows(proxy)).toEqual([['2']]);
  }
  const targets = (await readFile(join(tinyproxy.home, 'log'), 'utf8')).match(/CONNECT 127.0.0.1:\d+/g);
  expect(new Set(targets).size, 'transfers go through it too').toBeGreaterThan(3);
  await expect(rows({ ...proxy, proxy_password: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
});

test('one query joins SFTP, S3 and FTPS, and writes partitioned Parquet to GCS that pyarrow reads', async () => {
  const python = (...args: string[]) =>
    execFileSync('.interop/venv/bin/python', ['test/interop/stores/lake_files.py', ...args], {
      encoding: 'utf8',
    });
  python('write', explicit.root);
  const others = await Promise.all([
    startOpenSsh({
      'orders.csv.gz': gzipSync('id;shop_id;sku;qty\n1;1;007;2\n2;2;008;3\n3;3;007;1\n4;1;7;9\n'),
    }),
    startMoto({ 'products.parquet': await readFile(join(explicit.root, 'products.parquet')) }),
    startFakeGcs({ 'empty.txt': '' }),
  ]);
  onTestFinished(async () => void (await Promise.all(others.map((server) => server.stop()))));
  const [sftp, s3, gcs] = others;
  await sluice.query(`
    CREATE TEMP TABLE orders USING sftp ${withClause({ ...sftp.options, path: 'orders.csv.gz' })};
    CREATE TEMP TABLE products USING s3 ${withClause({ ...s3.options, path: 'products.parquet' })};
    CREATE TEMP TABLE shops USING ftps ${withClause({ ...options, path: 'Shops.XLSX' })};
    CREATE TEMP TABLE revenue USING gcs
      ${withClause({ ...gcs.options, path: 'revenue/', format: 'parquet', partition_by: 'region' })} AS
      SELECT id, region, (qty * price)::numeric(8, 2) AS total
      FROM orders JOIN products USING (sku) JOIN shops USING (shop_id)`);

  const objects = `${gcs.url}/storage/v1/b/data/o`;
  const { items } = await (await fetch(`${objects}?prefix=revenue/`)).json();
  for (const { name } of items) {
    const content = await (await fetch(`${objects}/${encodeURIComponent(name)}?alt=media`)).arrayBuffer();
    await writeFiles(gcs.home, { [name]: Buffer.from(content) });
  }
  expect(JSON.parse(python('read', join(gcs.home, 'revenue')))).toEqual([
    { id: 1, total: '5.00', region: 'Nord/Süd' },
    { id: 2, total: '0.30', region: '../up' },
    { id: 3, total: '2.50', region: null },
  ]);
});

test("the manual's example gives the rows that it shows", () =>
  manualPage('connectors/ftps.md').expectShownRows(
    redirected(sluice.query, { ...options, user: undefined, password: undefined }),
  ));
