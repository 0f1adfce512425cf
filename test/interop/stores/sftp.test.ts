import { execFileSync, spawn } from 'node:child_process';
import { readdir, readFile, symlink } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { byPort, inSoakOnly, networkOf } from '../../support/conformance.js';
import { manualPage, redirected } from '../../support/manual.js';
import { cuttingRelay, listenForTest } from '../../support/relays.js';
import { writeFiles } from '../../support/slot-tables.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables } from '../../support/store-tables.js';
import { PASSPHRASE, startOpenSsh } from './servers.js';
import { describeStore, LARGE_ROWS, STORE_FILES } from './store-contract.js';

const [sluice, server] = await Promise.all([startSluice(), startOpenSsh(STORE_FILES)]);
afterAll(() => Promise.all([sluice.stop(), server.stop()]));

const { rows, count, insert } = storeTables(sluice, 'sftp', { ...server.options, path: 'one.csv' });
const refused = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });

describeStore(sluice, 'sftp', server.options, inSoakOnly(networkOf(sluice, 'tcp', byPort)));

test('reads a folder that takes several replies, and follows links but not in a circle', async () => {
  const empty = Array.from({ length: 250 }, (_, n) => [`many/${n}.csv`, '']);
  await writeFiles(server.root, Object.fromEntries(empty));
  await symlink('../one.csv', join(server.root, 'many/link.csv'));
  await symlink('../odder', join(server.root, 'many/folder'));
  await symlink('.', join(server.root, 'many/circle'));
  const found = await rows({ path: 'many/' }, '_slot text, n int');
  expect(found).toEqual([
    ['many/folder/a.csv', '1'],
    ['many/link.csv', '1'],
  ]);
  await symlink('nowhere', join(server.root, 'many/broken.csv'));
  await expect(rows({ path: 'many/' })).rejects.toMatchObject(refused('58030', 'many/broken.csv'));
});

test('takes a key from a file within the roots, with its passphrase', async () => {
  await writeFiles(sluice.fileRoot, { key: await server.key('locked') });
  const login = { private_key: undefined, private_key_file: 'key' };
  expect(await rows({ ...login, passphrase: PASSPHRASE })).toEqual([['1']]);
  await expect(rows(login)).rejects.toThrow('option "passphrase" is required');
  await expect(rows({ ...login, passphrase: 'x' })).rejects.toThrow('option "passphrase" does not open');
  await expect(rows({ ...login, private_key_file: join(server.home, 'plain') })).rejects.toThrow(
    'outside the file roots',
  );
  await expect(rows({ private_key: await server.key('plain.pub') })).rejects.toThrow('holds no private key');
});

test('a refused login is an error', async () => {
  for (const login of [{ private_key: await server.key('host') }, { password: 'wrong' }])
    await expect(rows(login)).rejects.toMatchObject(refused('28P01', 'could not log in'));
});

// OpenSSH checks passwords against the machine's accounts, so ssh2's server takes the login, for OpenSSH's sftp-server.
test.each(['password', 'keyboard-interactive'] as const)('logs in by %s', async (method) => {
  const ssh = new ssh2.Server({ hostKeys: [await server.key('host')] }, (client) => {
    client.on('error', () => undefined);
    client.on('authentication', (attempt) => {
      const check = (password: string) =>
        password === 'ssh-secret' ? attempt.accept() : attempt.reject([method]);
      if (attempt.method !== method) attempt.reject([method]);
      else if (attempt.method === 'password') check(attempt.password);
      else attempt.prompt('Password: ', ([answer]) => check(answer));
    });
    client.on('session', (accept) =>
      accept().on('subsystem', (open) => {
        const [channel, sftp] = [open(), spawn('/usr/lib/openssh/sftp-server', ['-d', server.root])];
        client.on('close', () => sftp.kill());
        channel.pipe(sftp.stdin);
        sftp.stdout.pipe(channel);
      }),
    );
  });
  const port = `${await listenForTest(createServer((socket) => ssh.injectSocket(socket)))}`;
  expect(await rows({ port, password: 'ssh-secret' })).toEqual([['1']]);
  await expect(rows({ port, password: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
});

test('a pinned host key must be shown', async () => {
  const fingerprint = execFileSync('ssh-keygen', ['-l', '-f', join(server.home, 'host.pub')], {
    encoding: 'utf8',
  });
  for (const host_key of [fingerprint, await server.key('host.pub'), await server.key('host_rsa.pub')])
    expect(await rows({ host_key })).toEqual([['1']]);
  await expect(rows({ host_key: await server.key('plain.pub') })).rejects.toMatchObject({
    ...refused('08001', 'is not the one in "host_key"'),
    detail: expect.stringContaining(fingerprint.split(' ')[1]),
  });
  await expect(rows({ host_key: 'any' })).rejects.toThrow('must be a public key');
});

test('without a pin, the first key is kept in the data directory', async () => {
  const other = await startOpenSsh({ 'one.csv': 'n\n2\n' });
  onTestFinished(other.stop);
  let target = server.port;
  const relay = createServer((near) =>
    near.pipe(connect(target, '127.0.0.1').on('error', () => near.destroy())).pipe(near),
  );
  const port = `${await listenForTest(relay)}`;
  expect(await rows({ port })).toEqual([['1']]);
  expect(await readFile(join(sluice.dataDir, 'known_hosts'), 'utf8')).toContain(
    `[127.0.0.1]:${port} ssh-ed25519 `,
  );
  target = other.port;
  await expect(rows({ ...other.options, port })).rejects.toMatchObject(
    refused('08001', 'that it first showed'),
  );
  expect(await rows({ ...other.options, port, host_key: await other.key('host.pub') })).toEqual([['2']]);
});

test('a download that is cut is fetched again, and is an error if that fails too', async () => {
  const through = async (times?: number) =>
    count({ port: `${await cuttingRelay(server.port, 500_000, times)}`, path: 'large.csv' });
  expect(await through(1)).toBe(LARGE_ROWS);
  await expect(through()).rejects.toMatchObject({ code: '08006' });
});

test('a silent server is given up', async () => {
  const port = `${await listenForTest(createServer())}`;
  await expect(rows({ port, timeout: '50ms' })).rejects.toMatchObject(refused('08006', 'silent'));
});

test('what the server forbids is an error, and leaves nothing behind', async () => {
  const strict = await startOpenSsh({ 'one.csv': 'n\n1\n' }, '-P opendir,posix-rename');
  onTestFinished(strict.stop);
  await expect(rows({ ...strict.options, path: '' })).rejects.toMatchObject({ code: '42501' });
  await insert({ ...strict.options, path: 'new.csv' }, 2);
  await expect(insert(strict.options, 2)).rejects.toThrow('could not rename a file to "one.csv"');
  expect(await readdir(strict.root)).toEqual(['new.csv', 'one.csv']);
  expect(await readFile(join(strict.root, 'one.csv'), 'utf8')).toBe('n\n1\n');
});

test("the manual's example gives the rows that it shows", () =>
  manualPage('connectors/sftp.md').expectShownRows(redirected(sluice.query, server.options)));
