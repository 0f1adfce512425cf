import { readdir, utimes } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { ftpConnector } from '../../src/connectors/ftp/ftp-connector.js';
import { freePort } from '../support/free-port.js';
import { startFtpServer } from '../support/ftp-server.js';
import { openSlotTables, writeFiles } from '../support/slot-tables.js';

const [tables, server] = await Promise.all([openSlotTables(), startFtpServer()]);
afterAll(() => Promise.all([tables.close(), server.stop()]));
beforeEach(() => void Object.assign(server, { downloads: [], logins: 0, downloadsToCut: 0 }));

const table = (options: Record<string, string>, columns?: string) =>
  tables.table({ ...server.options, ...options }, columns, ftpConnector);

const days = Array.from({ length: 20 }, (_, index) => String(index + 1).padStart(2, '0'));
await writeFiles(server.root, {
  ...Object.fromEntries(days.map((day) => [`clicks/2024-03-${day}.csv.gz`, gzipSync(`N\n${+day}\n`)])),
  'clicks/_SUCCESS': '',
  'one file.csv': 'n\n1\n2\n3\n4\n5\n',
});

test('reads each file once, over a few connections', async () => {
  const rows = await table(
    { path: 'clicks/*.csv.gz', date_in_name: 'yyyy-MM-dd' },
    'n int4, _slot_date date',
  ).rows();
  expect(rows).toEqual(days.map((day) => [String(+day), `2024-03-${day}`]));
  expect(server.downloads).toHaveLength(20);
  expect(server.logins).toBeLessThanOrEqual(4);
});

test('infers the columns from one download', async () => {
  expect(await table({ path: '/clicks' }).schema()).toBe('n bigint');
  expect(server.downloads).toEqual(['clicks/2024-03-01.csv.gz']);
});

test('gives the exact date of an old file without MLSD', async () => {
  const date = new Date('2016-02-26T01:52:03Z');
  await utimes(join(server.root, 'one file.csv'), date, date);
  const [row] = await table({ path: '*.csv' }, '_slot text, _slot_date timestamptz, _slot_size int8').rows();
  expect(row).toEqual(['one file.csv', '2016-02-26 01:52:03+00', '12']);
});

test('a cut download is fetched again, and is an error if it stays cut', async () => {
  server.downloadsToCut = 1;
  expect(await table({ path: 'one file.csv' }, 'n int4').rows()).toHaveLength(5);
  server.downloadsToCut = 4;
  await expect(table({ path: 'one file.csv' }, 'n int4').rows()).rejects.toThrow(
    'file "one file.csv": received 6 bytes where 12 were listed',
  );
});

test('a refused login names the user and not the password', async () => {
  await expect(table({ password: 'wrong-secret' }).schema()).rejects.toMatchObject({
    code: '28P01',
    message: `could not log in to FTP server 127.0.0.1:${server.port} as "ann": 530 Login incorrect`,
  });
});

test('a missing folder is an error, and one without a match is empty', async () => {
  await expect(table({ path: 'nowhere/*.csv' }, 'n int4').rows()).rejects.toMatchObject({ code: '58P01' });
  expect(await table({ path: 'clicks/*.json' }, 'n int4').rows()).toEqual([]);
});

test('a server that is not there, or stays silent, is an error', async () => {
  await expect(table({ port: String(await freePort()) }).schema()).rejects.toMatchObject({
    code: '08001',
    message: expect.stringContaining('connection refused'),
  });
  const mute = createServer((socket) => socket.resume());
  await new Promise<void>((resolve) => mute.listen(0, '127.0.0.1', resolve));
  const port = String((mute.address() as AddressInfo).port);
  await expect(table({ port, timeout: '50ms' }).schema()).rejects.toThrow(/could not connect.*Timeout/);
  mute.close();
});

test('a line break in a path is not sent as a second command', async () => {
  await expect(table({ path: 'x\r\nDELE one file.csv' }).schema()).rejects.toThrow(
    'cannot hold a line break',
  );
});

test('INSERT makes the folders and leaves one file for each commit', async () => {
  const out = table({ path: 'out/new/*.csv.gz' }, 'n int4, s text');
  await out.insert([['1', 'a']]);
  await out.insert([['2', '']]);
  expect(await out.rows()).toEqual([
    ['1', 'a'],
    ['2', ''],
  ]);
  expect(await readdir(join(server.root, 'out/new'))).toHaveLength(2);
});
