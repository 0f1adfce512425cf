import { existsSync } from 'node:fs';
import { appendFile, cp, mkdtemp, readFile, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startFtpServer, type FtpServer } from '../support/ftp-server.js';
import { writeFiles } from '../support/slot-tables.js';
import { rowsOf, runSluice, startSluice, type TestSluice } from '../support/sluice.js';

const FIXTURE = fileURLToPath(new URL('format-1/data', import.meta.url));
const ANN = { user: "Ann O'Neil", password: 'pw' };
const DEFINITIONS = 'SELECT sql FROM sluice.definitions ORDER BY position';

let folder: string;
let ftp: FtpServer;
let sluice: TestSluice;

/** The tests follow one another on one server, which begins as the stored data directory. */
beforeAll(async () => {
  [folder, ftp, sluice] = await Promise.all([
    mkdtemp(join(tmpdir(), 'sluice-stored-')),
    startFtpServer(),
    startSluice(),
  ]);
  await writeFiles(ftp.root, { 'drop/visits.csv': 'Visitor\nbee\n' });
  await writeFiles(sluice.fileRoot, { 'in/1.csv': 'n\n1\n', 'in/2.csv': 'n\n2\n' });
  await utimes(join(sluice.fileRoot, 'in/1.csv'), 1.7e9, 1.7e9);
  await sluice.end('SIGTERM');
  await rm(sluice.dataDir, { recursive: true });
  await cp(FIXTURE, sluice.dataDir, { recursive: true });
  const database = join(sluice.dataDir, 'store/sluice.duckdb');
  await writeFile(database, gunzipSync(await readFile(`${database}.gz`)));
  await sluice.launch();
  await sluice.query(`ALTER SERVER far OPTIONS (ADD port '${ftp.port}')`);
});
afterAll(() => Promise.all([sluice.stop(), ftp.stop(), rm(folder, { recursive: true })]));

const visitors = () => sluice.query('SELECT who FROM zoo.visits');

test('a data directory of format 1 opens whole', async () => {
  expect(await sluice.query('TABLE every_type')).toEqual([
    [
      ...[
        't',
        '1',
        '9007199254740993',
        '0.1',
        '0.1',
        '1.000000000000000001',
        'é😀',
        'x ',
        '\\x00ff',
        '0044-03-15 BC',
      ],
      ...['10:00:00.000001', '10:00:00+02', 'infinity', '2024-02-29 11:00:00+00', '1 mon -2 days +00:00:03'],
      ...['00112233-4455-6677-8899-aabbccddeeff', '{"b": 1,"a":2}', '{"a": 2, "b": 1}', '{1,NULL}', null],
    ],
  ]);
  const insert = (name: string) =>
    sluice.query('INSERT INTO zoo.dishes (name) VALUES ($1) RETURNING id, ticket, price', [name]);
  expect(await insert('cat')).toEqual([['20', '3', '1.50']]);
  await expect(insert('ant')).rejects.toMatchObject({ code: '23505' });
  await expect(insert('')).rejects.toMatchObject({ code: '23514' });
  expect(await visitors()).toEqual([['bee']]);
  expect(await sluice.query("SELECT obj_description('zoo.dishes'::regclass)")).toEqual([["What's served"]]);
  await expect
    .poll(() => sluice.query('SELECT n FROM taken ORDER BY n'), { timeout: 30_000 })
    .toEqual([['1'], ['2']]);

  const ann = await sluice.connect(ANN);
  expect(await rowsOf(ann, 'SELECT name FROM menu ORDER BY id')).toEqual([['ant'], ['bat'], ['cat']]);
  await expect(rowsOf(ann, 'TABLE dishes')).rejects.toMatchObject({ code: '42501' });
});

test('the export makes the same objects in an empty server, and holds no secret', async () => {
  const sql = (await sluice.query(DEFINITIONS)).join('\n');
  expect(sql).not.toMatch(/-secret|SCRAM/);
  expect(sql).toContain("'env:BOBS_PASSWORD'");
  await writeFile(join(folder, 'export.sql'), sql);
  const env = { SECRET_FAR_PUBLIC_PASSWORD: 'ftp-secret', SECRET_FEED_PASSWORD: '' };
  const copy = await startSluice({ args: ['--init', join(folder, 'export.sql')], env });
  onTestFinished(copy.stop);

  for (const question of [
    "SELECT table_name, column_name, data_type, column_default, is_nullable, is_identity FROM information_schema.columns WHERE table_schema IN ('public', 'zoo') ORDER BY 1, ordinal_position",
    'SELECT relname, relkind, relowner::regrole, relacl, obj_description(oid) FROM pg_class WHERE relnamespace::regnamespace::text IN ($$public$$, $$zoo$$) ORDER BY 1',
    "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'zoo'::regnamespace ORDER BY 1",
    'SELECT rolname, rolcanlogin, rolsuper, rolconfig FROM pg_roles ORDER BY 1',
    'SELECT roleid::regrole::text, member::regrole FROM pg_auth_members ORDER BY 1',
    'SELECT nspname, nspacl FROM pg_namespace WHERE nspname IN ($$public$$, $$zoo$$) ORDER BY 1',
    'SELECT defaclacl FROM pg_default_acl',
    'SELECT name, source, sink, options FROM sluice.streams',
    'SELECT who FROM zoo.visits',
  ]) {
    const expected = await sluice.query(question);
    expect(expected, question).not.toEqual([]);
    expect(await copy.query(question), question).toEqual(expected);
  }
  await copy.query("INSERT INTO zoo.dishes (name) VALUES ('ant'), ('bat')");
  expect(await copy.query('TABLE zoo.listed')).toEqual(await sluice.query('TABLE zoo.listed LIMIT 2'));
  await copy.end('SIGTERM');
  expect((await runSluice(['export', '--data-dir', copy.dataDir], { env })).stdout).toContain(
    '"menu" ("id", "name") WITH (security_barrier)',
  );
});

test('a backup among writers is of one moment, and restores to a server that goes on', async () => {
  await sluice.query('CREATE TABLE debit AS SELECT 0 AS n; CREATE TABLE credit AS SELECT 0 AS n');
  await writeFile(join(sluice.dataDir, 'known_hosts'), '# kept\n');
  const [writer, unfinished] = [await sluice.connect(), await sluice.connect()];
  await unfinished.query('BEGIN; DELETE FROM zoo.dishes');
  let isDone = false;
  const backingUp = sluice.query("CALL sluice.backup('monday')").finally(() => (isDone = true));
  while (!isDone) await writer.query('UPDATE debit SET n = n + 1; UPDATE credit SET n = n - 1');
  await backingUp;
  await expect(sluice.query("CALL sluice.backup('monday')")).rejects.toMatchObject({ code: '58P02' });
  const definitions = await sluice.query(DEFINITIONS);
  const [[lastId]] = await sluice.query('SELECT max(id) FROM zoo.dishes');

  await sluice.end('SIGKILL');
  const backup = join(folder, 'monday');
  await cp(join(sluice.dataDir, 'backups/monday'), backup, { recursive: true });
  const restore = () => runSluice(['restore', backup, '--data-dir', sluice.dataDir]);
  expect((await restore()).stderr).toContain('holds a database already');
  await rm(sluice.dataDir, { recursive: true });
  expect(await restore()).toMatchObject({ status: 0 });
  await sluice.launch();
  expect(await sluice.query(DEFINITIONS)).toEqual(definitions);
  expect(await sluice.query('SELECT debit.n + credit.n FROM debit, credit')).toEqual([['0']]);
  expect(await sluice.query('SELECT count(*) FROM zoo.dishes')).toEqual([['3']]);
  expect(await sluice.query(`INSERT INTO zoo.dishes (name) VALUES ('doe') RETURNING id > ${lastId}`)).toEqual(
    [['t']],
  );
  expect(await visitors()).toEqual([['bee']]);
  expect(await readFile(join(sluice.dataDir, 'known_hosts'), 'utf8')).toBe('# kept\n');

  await appendFile(join(backup, 'store/sluice.duckdb'), 'x');
  expect((await restore()).stderr).toContain('store/sluice.duckdb is damaged');
});

test('secrets move under a key that is kept elsewhere, and open with no other', async () => {
  const [key, other] = [join(sluice.fileRoot, 'key.txt'), join(folder, 'other')];
  await Promise.all([writeFile(key, 'k'.repeat(32)), writeFile(other, 'o'.repeat(32))]);
  sluice.args = ['--key-file', key];
  await sluice.restart();
  await expect(sluice.query("CREATE TEMP TABLE k USING file WITH (path = 'key.txt')")).rejects.toMatchObject({
    code: '42501',
  });
  await sluice.restart();
  expect(await visitors()).toEqual([['bee']]);
  await sluice.end('SIGTERM');
  expect(existsSync(join(sluice.dataDir, 'store/key'))).toBe(false);
  const stored = await readFile(join(sluice.dataDir, 'store/sluice.duckdb'), 'latin1');
  expect([stored.includes('BOBS_PASSWORD'), stored.includes('-secret')]).toEqual([true, false]);

  const open = (...flags: string[]) =>
    runSluice([
      'query',
      '--data-dir',
      sluice.dataDir,
      '--key-file',
      other,
      ...flags,
      "SELECT options FROM sluice.tables WHERE name = 'feed'",
    ]);
  expect(await open()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('encrypted under another key'),
  });
  expect(await open('--forget-secrets')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/a\.csv", "user": "ann"\}/),
  });
});
