import { chmod, readdir, symlink, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { parseOptions } from '../../../src/connectors/api/parse-options.js';
import { ftpConnector } from '../../../src/connectors/ftp/ftp-connector.js';
import { openSlotTables, writeFiles } from '../../support/slot-tables.js';
import { startPyftpdlib, startVsftpd } from './servers.js';

const [tables, pyftpdlib, vsftpd] = await Promise.all([openSlotTables(), startPyftpdlib(), startVsftpd()]);
afterAll(() => Promise.all([tables.close(), pyftpdlib.stop(), vsftpd.stop()]));

const tableOn = (server: typeof vsftpd, options: Record<string, string>, columns = 'n int4') =>
  tables.table({ ...server.options, ...options }, columns, ftpConnector);
const numbered = (folder: string) =>
  Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`${folder}/${n}.csv.gz`, gzipSync(`n\n${n}\n`)]));
const LARGE = `n\n${'1\n'.repeat(200_000)}`;

describe.each([
  ['pyftpdlib', pyftpdlib],
  ['vsftpd', vsftpd],
])('%s', (_, server) => {
  test('lists odd names, subfolders and links, with exact dates and sizes', async () => {
    const names = [' lead.csv', '-l.csv', 'a  b.csv', 'sub [1]/é*.csv'].map((name) => `odd/${name}`);
    await writeFiles(
      server.root,
      Object.fromEntries([...names, 'odd/.hidden.csv'].map((name) => [name, 'n\r\n1\r\n'])),
    );
    await symlink('a  b.csv', join(server.root, 'odd/z.csv'));
    const date = new Date('2016-02-26T01:52:03Z');
    for (const name of names) await utimes(join(server.root, name), date, date);
    const rows = await tableOn(
      server,
      { path: 'odd' },
      '_slot text, _slot_date timestamptz, _slot_size int8, n int4',
    ).rows();
    expect(rows).toEqual([...names, 'odd/z.csv'].map((name) => [name, '2016-02-26 01:52:03+00', '6', '1']));
  });

  test('gives each of hundreds of files its own date', async () => {
    const names = Array.from({ length: 300 }, (_, n) => `dated/${String(n).padStart(3, '0')}.csv`);
    const dateOf = (n: number) => new Date(Date.UTC(2020, 0, 1, 0, 0, (n * 7919) % 1000));
    await writeFiles(server.root, Object.fromEntries(names.map((name) => [name, 'n\n1\n'])));
    for (const [n, name] of names.entries()) await utimes(join(server.root, name), dateOf(n), dateOf(n));
    const rows = await tableOn(server, { path: 'dated/' }, '_slot text, _slot_date timestamptz').rows();
    expect(rows.map(([name, date]) => [name, new Date(date!)])).toEqual(
      names.map((name, n) => [name, dateOf(n)]),
    );
  });

  test('reads many files, and a large one', async () => {
    await writeFiles(server.root, { ...numbered('many'), 'many/large.csv': LARGE });
    expect(await tableOn(server, { path: 'many/' }).rows()).toHaveLength(200_012);
  });

  test('appends, and overwrites', async () => {
    for (const path of ['out/deep/', 'one.csv']) {
      await tableOn(server, { path }).insert([['1']]);
      await tableOn(server, { path }).insert([['2']]);
      expect(await tableOn(server, { path }).rows()).toEqual([['1'], ['2']]);
      await tableOn(server, { path, save_mode: 'overwrite' }).insert([['3']]);
      expect(await tableOn(server, { path }).rows()).toEqual([['3']]);
    }
    expect(await readdir(join(server.root, 'out/deep'))).toHaveLength(1);
  });

  test('a refused login and a missing path are errors', async () => {
    await expect(tableOn(server, { user: 'bob', password: 'x' }).rows()).rejects.toMatchObject({
      code: '28P01',
    });
    for (const path of ['nowhere/', 'nowhere.csv', 'nowhere/*.csv']) {
      await expect(tableOn(server, { path }).rows()).rejects.toMatchObject({ code: '58P01' });
    }
  });
});

test('a download that the server breaks off is an error', async () => {
  await writeFiles(pyftpdlib.root, { 'cut.csv': LARGE });
  await expect(tableOn(pyftpdlib, { path: 'cut.csv' }).rows()).rejects.toThrow(
    'file "cut.csv": could not download it: 426',
  );
});

test('so is one during which the server dies', async () => {
  const slow = await startVsftpd('anon_max_rate=20000');
  await writeFiles(slow.root, { 'a.csv': LARGE });
  await tables.statement(async (context) => {
    const store = ftpConnector.open(parseOptions(ftpConnector.options, slow.options), context);
    let stopped: Promise<void> | undefined;
    const read = async () => {
      for await (const bytes of store.fetch({ name: 'a.csv' }))
        if (bytes.length > 0) await (stopped ??= slow.stop());
    };
    await expect(read()).rejects.toMatchObject({ code: '08006', details: { transient: true } });
  });
});

test('a folder or file that may not be read or written is an error, not an empty one', async () => {
  await writeFiles(vsftpd.root, { 'shut/in/a.csv': 'n\n1\n', 'locked/a.csv': 'n\n1\n' });
  const modes = { 'shut/in': 0o311, 'locked/a.csv': 0o200, locked: 0o555 };
  for (const [name, mode] of Object.entries(modes)) await chmod(join(vsftpd.root, name), mode);
  onTestFinished(async () => {
    for (const name of Object.keys(modes)) await chmod(join(vsftpd.root, name), 0o755);
  });
  await expect(tableOn(vsftpd, { path: 'shut' }).rows()).rejects.toThrow('could not list "shut/in"');
  await expect(tableOn(vsftpd, { path: 'locked' }).rows()).rejects.toThrow('could not download it: 550');
  await expect(tableOn(vsftpd, { path: 'locked' }).insert([['2']])).rejects.toThrow(
    'could not upload to "locked": 553',
  );
});

test('a server without SIZE still has its file appended to', async () => {
  const plain = await startVsftpd('cmds_denied=SIZE');
  onTestFinished(() => plain.stop());
  for (const n of ['1', '2']) await tableOn(plain, { path: 'a.csv' }).insert([[n]]);
  expect(await tableOn(plain, { path: 'a.csv' }).rows()).toEqual([['1'], ['2']]);
});

test('a server that allows two connections is read over those', async () => {
  const narrow = await startVsftpd('max_per_ip=2');
  onTestFinished(() => narrow.stop());
  await writeFiles(narrow.root, numbered('many'));
  expect(await tableOn(narrow, { path: 'many', connections: '8' }).rows()).toHaveLength(12);
});
