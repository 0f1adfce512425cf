import { chown, mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { serverChecker } from '../../support/check-server.js';
import { byPort, describeConformance, networkOf } from '../../support/conformance.js';
import { manualPage } from '../../support/manual.js';
import { startPostgres } from '../../support/postgres.js';
import { rowsOf, startSluice } from '../../support/sluice.js';
import { describeReading } from './read-contract.js';
import { BEYOND_LATIN, CONFUSABLE, expectSameAnswers } from './same-answers.js';
import { failure, subjectOf } from './subject.js';
import { selfSigned, testTls } from './tls-contract.js';
import { describeWriting } from './write-contract.js';

// All of these would break a connection, or let one in, if the driver heeded them.
const home = await mkdtemp(join(tmpdir(), 'sluice-home-'));
await writeFile(join(home, '.pgpass'), '*:*:*:guarded:open sesame\n', { mode: 0o600 });
const env = {
  HOME: home,
  PGPASSWORD: 'open sesame',
  PGDATABASE: 'nothing',
  PGOPTIONS: '-c nothing=1',
  PGREPLICATION: 'true',
  PGSSLMODE: 'verify-full',
  PGSSLNEGOTIATION: 'direct',
};
const [sluice, postgres] = await Promise.all([
  startSluice({ env: { ...env, SHOP_PASSWORD: 'any' } }),
  startPostgres(),
]);
afterAll(() => Promise.all([sluice.stop(), postgres.stop(), rm(home, { recursive: true })]));

const options = { host: '127.0.0.1', port: String(postgres.port), user: 'postgres', dbname: 'postgres' };
const subject = await subjectOf(sluice, {
  connector: 'postgres',
  options,
  schema: 'public',
  async connect() {
    const client = await postgres.connect();
    return (sql) => rowsOf(client, sql);
  },
  numbers: (count) => `generate_series(1, ${count}) AS n`,
  sleep: 'SELECT pg_sleep(60) AS z',
  sessions: `SELECT pid, (wait_event = 'PgSleep')::int FROM pg_stat_activity WHERE application_name = 'sluice'`,
  endSession: (id) => `SELECT pg_terminate_backend(${id})`,
});
const { remote, query, register, moved } = subject;

const pem = selfSigned('certified');
const [[folder]] = await remote('SHOW data_directory');
const { uid, gid } = await stat(folder!);
const hba = [
  'hostssl all certified all cert',
  'host all guarded all scram-sha-256',
  'host all all all trust',
];
for (const [name, text] of Object.entries({
  'server.crt': pem,
  'server.key': pem,
  'pg_hba.conf': hba.join('\n'),
})) {
  await writeFile(join(folder!, name), text, { mode: 0o600 });
  await chown(join(folder!, name), uid, gid);
}
for (const setting of ['ssl = on', `ssl_ca_file = 'server.crt'`]) await remote(`ALTER SYSTEM SET ${setting}`);
// Sluice's connections begin with settings under which every text of a value would be another.
await remote(`SELECT pg_reload_conf(); CREATE ROLE certified LOGIN; CREATE ROLE guarded LOGIN PASSWORD 'open sesame';
  ALTER ROLE postgres SET TimeZone = 'Asia/Kathmandu'; ALTER ROLE postgres SET DateStyle = 'SQL, DMY';
  ALTER ROLE postgres SET IntervalStyle = sql_standard; ALTER ROLE postgres SET extra_float_digits = -5;
  ALTER ROLE postgres SET bytea_output = escape; ALTER ROLE postgres SET standard_conforming_strings = off;
  CREATE EXTENSION citext; CREATE TYPE mood AS ENUM ('sad', 'fine', 'Glad'); CREATE DOMAIN cents AS numeric(8,2);
  CREATE DOMAIN price AS cents; CREATE TYPE pair AS (a int, b int);
  CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`);

describeConformance('postgres', {
  query,
  network: networkOf(sluice, 'tcp', byPort, { timeout: '300ms', query_timeout: '300ms' }),
  newPlace: (table) => ({ connector: 'postgres', options: { ...options, table } }),
});
await describeReading(subject);
describeWriting(subject);
testTls(subject, pem, 'SELECT ssl::int FROM pg_stat_ssl WHERE pid = pg_backend_pid()');

test('each type arrives exactly, and goes back so', async () => {
  const cases: [remote: string, shown: string, ...values: string[]][] = [
    ['int8', 'bigint', '-9223372036854775808', '9007199254740993'],
    ['numeric(38,10)', 'numeric(38,10)', '-1234567890123456789012345678.0123456789'],
    ['numeric(50,0)', 'numeric(38,0)', '99999999999999999999999999999999999999'],
    ['numeric(2,-2)', 'numeric(4,0)', '1200'],
    ['numeric', 'numeric', '0.000000000000000001'],
    ['price', 'numeric(8,2)', '1.10'],
    ['float4', 'real', '0.1', '3.4028235e+38', 'NaN'],
    ['float8', 'double precision', '5e-324', '-0', '-Infinity'],
    ['text', 'text', '\ufeffa', '', '\\N', '\\.', 'a\\\tb\r\n\b\f\v\\\\n"'],
    ['char(3)', 'character(3)', 'a  '],
    ['bytea', 'bytea', '\\x', '\\x005c0aff'],
    ['date', 'date', '0044-03-15 BC', 'infinity', '12345-01-02'],
    ['timestamp(3)', 'timestamp(3) without time zone', '0001-01-01 00:00:00.125 BC', '-infinity'],
    [
      'timestamptz',
      'timestamp with time zone',
      '1800-01-01 00:00:00.000001+00',
      '0044-03-15 12:00:00+00 BC',
      'infinity',
    ],
    ['time', 'time without time zone', '24:00:00'],
    ['timetz', 'time with time zone', '01:02:03.5+05:45'],
    ['interval', 'interval', '-1 years -2 mons +3 days -04:05:06.000007'],
    ['uuid', 'uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
    ['json', 'json', '{"a":  1.0,\n"a": "\\n"}'],
    ['jsonb', 'jsonb', '{"a": [12345678901234567890.10, null]}', 'null'],
    ['text[]', 'text[]', '{"a,b",NULL,"NULL","\\\\",""}', '{}'],
    ['mood[]', 'text[]', '{sad,Glad}'],
    ['inet', 'text', '10.0.0.1'],
    ['pair', 'text', '(,)'],
  ];
  await remote(`CREATE TABLE typed (id int, ${cases.map(([type], index) => `c${index} ${type}`).join()});
    CREATE TABLE typed_again (LIKE typed)`);
  const rows = [0, 1, 2, 3, 4].map((id) => [
    String(id),
    ...cases.map(([, , ...values]) => values[id] ?? null),
  ]);
  const client = await postgres.connect();
  for (const row of rows)
    await client.query(`INSERT INTO typed VALUES (${row.map((_, index) => `$${index + 1}`).join()})`, row);

  for (const source of [{ table: 'public.typed' }, { query: 'TABLE typed' }]) {
    const table = await register(source);
    expect((await subject.columnsOf(table)).slice(1)).toEqual(
      cases.map(([, shown], index) => `c${index} ${shown}`),
    );
    expect(await query(`SELECT * FROM ${table} ORDER BY id`)).toEqual(rows);
  }
  const table = await register({ table: 'typed' });
  expect(await query(`SELECT c8 FROM ${table}`)).toEqual(rows.map((row) => [row[9]]));
  expect(await query(`SELECT id FROM ${table} WHERE c23 IS NOT NULL`)).toEqual([['0']]);
  await query(`INSERT INTO ${await register({ table: 'typed_again' })} TABLE ${table}`);
  await query(`UPDATE ${table} SET ${cases.map((_, index) => `c${index} = c${index}`).join()}`);
  for (const name of ['typed', 'typed_again'])
    expect(await remote(`SELECT * FROM ${name} ORDER BY id`)).toEqual(rows);
});

test('a value that Sluice cannot hold is an error', async () => {
  for (const [value, message] of [
    [`'NaN'::numeric(5,2)`, 'NaN'],
    [`'Infinity'::numeric`, 'Infinity'],
    ['1e-19', 'too many digits'],
    ['1e30', 'too many digits'],
    [`'{{1},{2}}'::int[]`, '{{1},{2}}'],
    [`'[0:0]={1}'::int[]`, '={1}'],
    [`'294276-12-31'::timestamp`, '294276'],
  ]) {
    const error = await query(`TABLE ${await register({ query: `SELECT ${value} AS v` })}`).catch(
      (thrown) => thrown,
    );
    expect(error, value).toMatchObject({
      code: expect.stringMatching(/^22/),
      message: expect.stringContaining(message),
    });
  }
});

test('a long value arrives whole', async () => {
  const table = await register({
    query: `SELECT n, repeat('x', n) AS long FROM unnest('{1,20000000,2}'::int[]) AS n`,
  });
  expect(await query(`SELECT n, length(long) - n FROM ${table}`)).toEqual([
    ['1', '0'],
    ['20000000', '0'],
    ['2', '0'],
  ]);
});

test("the manual's example gives the rows that it shows", async () => {
  await remote('CREATE ROLE reports LOGIN');
  await remote('CREATE DATABASE shop OWNER reports');
  await manualPage('connectors/postgres.md').expectShownRows((sql) =>
    query(sql.replace('5432', options.port)),
  );
});

test('no collation changes an answer', async () => {
  await remote(`CREATE TABLE collated (id int, plain text, icu text COLLATE "en-x-icu", blind text COLLATE blind,
    ci citext, padded char(4), felt mood, key uuid, small real)`);
  const values = [...CONFUSABLE, ...BEYOND_LATIN];
  const uuids = ['0', '7', '8', 'f'].map((digit) => `${digit}0000000-0000-0000-0000-000000000000`);
  await expectSameAnswers(subject, 'collated', [
    ...['plain', 'icu', 'blind', 'ci', 'padded'].map((name) => ({ name, type: 'text', values })),
    { name: 'felt', type: 'text', values: ['sad', 'fine', 'Glad'], foreign: ['glad'] },
    { name: 'key', type: 'text', values: uuids, foreign: ['x', uuids[3].toUpperCase()] },
    { name: 'small', type: 'real', values: ['0.1', '-1', 'NaN', 'Infinity', '16777216'] },
  ]);
});

test('a database in another encoding is asked only what it can spell', async () => {
  await remote(`CREATE DATABASE western ENCODING 'WIN1252' LOCALE 'C' TEMPLATE template0`);
  const table = await register({ dbname: 'western', table: 't' }, 'word text');
  await query(`INSERT INTO ${table} VALUES ('€'), ('é'), ('a')`);
  expect(await query(`SELECT max(word) FROM ${table} WHERE word <> '日'`)).toEqual([['€']]);
  expect(await query(`SELECT word FROM ${table} ORDER BY word DESC LIMIT 1`)).toEqual([['€']]);
  await expect(query(`INSERT INTO ${table} VALUES ('日')`)).rejects.toMatchObject({ code: '22P05' });
});

test('a key is found by its index, and no text is in the statement', async () => {
  const keys = {
    icu: 'text COLLATE "en-x-icu"',
    blind: 'text COLLATE blind',
    ci: 'citext',
    padded: 'char(9)',
    n: 'int',
  };
  const names = Object.keys(keys);
  await remote(`CREATE TABLE keyed (${Object.entries(keys)
    .map(([name, type]) => `${name} ${type} UNIQUE`)
    .join()});
    INSERT INTO keyed SELECT n, n, n, n, n FROM generate_series(1, 5000) AS n; ANALYZE keyed;
    CREATE VIEW watched AS SELECT *, current_query() AS statement,
      pg_stat_get_xact_tuples_returned('keyed'::regclass) AS scanned FROM keyed`);
  const table = await register(
    { table: 'watched' },
    `${names.map((name) => `${name} text`).join()}, statement text, scanned int`,
  );
  const scanned = async (condition: string) =>
    Number(await query(`SELECT max(scanned + 0) FROM ${table} WHERE ${condition}`));
  for (const name of names) {
    for (const condition of [`${name} = '4999'`, `${name} IN ('4998', '4999', 'x')`])
      expect(await scanned(condition), condition).toBeLessThan(1000);
  }
  const [[statement]] = await query(`SELECT statement FROM ${table} WHERE icu = '4321' AND ci LIKE '%321'`);
  expect(statement).toMatch(/^COPY .*WHERE/);
  expect(statement).not.toContain('321');
  expect(await scanned(`n || '' = '4999'`)).toBeGreaterThan(4000);
});

test('a join of ten ids to a million rows moves ten', async () => {
  await remote('CREATE VIEW million AS SELECT id, -id AS debt FROM generate_series(1, 1000000) AS id');
  await query('CREATE TEMP TABLE wanted AS SELECT n * 99991 AS id FROM generate_series(1, 10) AS n');
  const join = `SELECT debt FROM wanted JOIN ${await register({ table: 'million' })} USING (id)`;
  expect(await moved(join)).toBe(10);
  expect(await query(`${join} ORDER BY 1 LIMIT 1`)).toEqual([['-999910']]);
});

test('ranges are read side by side, from one snapshot', async () => {
  await remote(`CREATE TABLE moving AS SELECT n FROM generate_series(1, 100) AS n;
    CREATE FUNCTION gate() RETURNS int LANGUAGE sql AS 'SELECT pg_advisory_xact_lock_shared(7); SELECT 0'`);
  const source = 'SELECT n + (SELECT gate()) AS n, pg_backend_pid() AS reader FROM moving';
  const table = await register({ query: source, partition_column: 'n' });
  await remote('SELECT pg_advisory_lock(7)');
  const reading = query(`SELECT sum(n + 0), count(DISTINCT reader) FROM ${table}`);
  await expect
    .poll(() => remote('SELECT count(*) FROM pg_locks WHERE NOT granted'), { timeout: 20_000 })
    .toEqual([['1']]);
  await remote('UPDATE moving SET n = 1');
  await remote('SELECT pg_advisory_unlock(7)');
  expect(await reading).toEqual([['5050', '4']]);
});

test('rows are found in partitions, and not mistaken after a rewrite', async () => {
  await remote(`CREATE TABLE parted (n int) PARTITION BY LIST ((n % 2));
    CREATE TABLE even PARTITION OF parted FOR VALUES IN (0); CREATE TABLE odd PARTITION OF parted FOR VALUES IN (1);
    INSERT INTO parted SELECT generate_series(1, 6)`);
  const table = await register({ table: 'parted' });
  await query(`UPDATE ${table} SET n = 8 WHERE n = 1`);
  await query(`BEGIN; DELETE FROM ${table} WHERE n = 3`);
  await remote('VACUUM FULL odd');
  await expect(query('COMMIT')).rejects.toMatchObject({ code: '40001' });
  expect((await remote('SELECT n FROM parted ORDER BY n')).join()).toBe('2,3,4,5,6,8');
});

test('a view takes rows, and a query cannot write', async () => {
  await remote('CREATE TABLE base (n int); CREATE VIEW front AS TABLE base; CREATE SEQUENCE counter');
  await query(`INSERT INTO ${await register({ table: 'front' })} VALUES (1), (NULL)`);
  expect(await remote('TABLE base')).toEqual([['1'], [null]]);
  await expect(
    query(`TABLE ${await register({ query: `SELECT nextval('counter')` })}`),
  ).rejects.toMatchObject({ code: '25006' });
});

test('the password comes from the options alone', async () => {
  const login = { user: 'guarded', query: 'SELECT current_user AS who' };
  await expect(register(login)).rejects.toMatchObject(failure('28P01', 'wants a password'));
  await expect(register({ ...login, password: 'wrong' })).rejects.toMatchObject(
    failure('28P01', 'authentication failed'),
  );
  expect(await query(`TABLE ${await register({ ...login, password: 'open sesame' })}`)).toEqual([
    ['guarded'],
  ]);
});

test('sluice.check_server names the version, or what is missing', async () => {
  const check = serverChecker(sluice, 'postgres', options);
  expect(await check()).toMatch(/^reached PostgreSQL [\d.]+ at .* as user "postgres"$/);
  expect(await check({ schema: 'public' })).toMatch(/found schema "public"$/);
  expect(await check({ schema: 'nothing' })).toMatch(/^3F000 /);
  expect(await check({ dbname: 'nothing' })).toMatch(/^3D000 /);
  expect(await check({ user: 'nobody' })).toMatch(/^28/);
  expect(await check({ sslmode: 'verify-full' })).toMatch(/^08001 .*self-signed/);
});
