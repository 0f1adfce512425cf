import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { listenForTest } from '../support/relays.js';
import { rowsOf, runSluice, startSluice } from '../support/sluice.js';

let folder: string;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'sluice-cli-'));
  await writeFile(join(folder, 'pets.csv'), 'name,legs\nant,6\n"b,at",\n');
});
afterAll(() => rm(folder, { recursive: true }));

const run = (args: string[], env = {}) => runSluice(args, { cwd: folder, env });

describe('sluice query', () => {
  const PETS = `CREATE TEMP TABLE pets USING file WITH (path = 'pets.csv'); SELECT name, legs, legs > 2 AS many FROM pets`;

  test.for([
    [
      'table',
      'CREATE TABLE\n name | legs | many\n------+------+------\n ant  |    6 | t\n b,at |      |\n(2 rows)\n',
    ],
    ['csv', 'name,legs,many\nant,6,t\n"b,at",,\n'],
    [
      'json',
      '[\n  {"name": "ant", "legs": 6, "many": true},\n  {"name": "b,at", "legs": null, "many": null}\n]\n',
    ],
  ])('prints %s', async ([format, stdout]) => {
    expect(await run(['query', PETS], { SLUICE_FORMAT: format })).toEqual({ status: 0, stdout, stderr: '' });
  });

  test('keeps what it makes in a data directory, which has a format version', async () => {
    await run(['query', '--data-dir', 'kept', 'CREATE TABLE t AS SELECT 9007199254740993 AS n']);
    expect((await run(['query', '--data-dir', 'kept', '--format', 'json', 'TABLE t'])).stdout).toContain(
      '{"n": 9007199254740993}',
    );
    expect(await readFile(join(folder, 'kept/format-version'), 'utf8')).toBe('1\n');
  });

  test('refuses a data directory of a later format', async () => {
    await mkdir(join(folder, 'later'));
    await writeFile(join(folder, 'later/format-version'), '2\n');
    expect(await run(['query', '--data-dir', 'later', 'SELECT 1'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('format version "2"'),
    });
  });

  test('fails with the SQLSTATE', async () => {
    expect(await run(['query', 'SELECT * FROM nothing'])).toEqual({
      status: 1,
      stdout: '',
      stderr: 'ERROR:  42P01: relation "nothing" does not exist\n',
    });
  });
});

describe('sluice serve', () => {
  test('names the line at which an init file fails, and does not listen', async () => {
    await writeFile(join(folder, 'init.sql'), '\ufeffCREATE TABLE t (a int);\r\nSELECT b FROM t;\r\n');
    expect(await run(['serve', '--port', '0', '--data-dir', 'failed', '--init', 'init.sql'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('init.sql, line 2: column "b" does not exist'),
    });
  });

  test('says what stands in the way of its start', async () => {
    await mkdir(join(folder, 'mine/scratch'), { recursive: true });
    await writeFile(join(folder, 'mine/scratch/notes.txt'), 'precious');
    const taken = await listenForTest(createServer());
    for (const [flags, message] of [
      ['--data-dir pets.csv', 'could not make the data directory pets.csv: a file has that name'],
      ['--data-dir mine', 'making it one would remove files from its "scratch"'],
      ['--init none.sql', 'could not read --init none.sql: no such file or directory'],
      ['--tls-cert pets.csv --tls-key pets.csv', 'are not a certificate and its unencrypted key in PEM'],
      [`--http-port ${taken}`, `could not listen on 127.0.0.1, port ${taken}: address already in use`],
    ]) {
      const outcome = await run(['serve', '--port', '0', ...flags.split(' ')]);
      expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    }
    expect(await readFile(join(folder, 'mine/scratch/notes.txt'), 'utf8')).toBe('precious');
  });

  test('makes a password once, serves the demo, and keeps its data directory to itself', async () => {
    const sluice = await startSluice({ args: ['--demo'], env: { SLUICE_PASSWORD: '' } });
    try {
      const password = /sluice:(.+)@/.exec(sluice.output)![1];
      const [select, explain, insert] = sluice.output.match(/^ {2}[A-Z].*;$/gm)!;
      await expect(sluice.connect({ password: 'guess' })).rejects.toMatchObject({ code: '28P01' });
      await expect(sluice.connect({ password, database: 'another' })).rejects.toMatchObject({
        code: '3D000',
      });
      const client = await sluice.connect({ password, database: 'postgres' });
      expect((await rowsOf(client, select)).length).toBeGreaterThan(0);
      expect((await rowsOf(client, explain)).join()).toContain('Slots Kept: 4 of 30');
      const { rowCount } = await client.query(insert);
      expect(rowCount).toBeGreaterThan(0);
      expect(await run(['query', '--data-dir', sluice.dataDir, 'SELECT 1'])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('in use'),
      });

      await sluice.restart();
      expect(sluice.output).not.toContain(password);
      expect(await rowsOf(await sluice.connect({ password }), 'SELECT count(*) FROM leads')).toEqual([
        [String(rowCount)],
      ]);
    } finally {
      await sluice.stop();
    }
  });
});
