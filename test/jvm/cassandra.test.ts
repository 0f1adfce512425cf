import { writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { FIXTURE_COLUMNS } from '../../src/conformance/fixture.js';
import { serverChecker } from '../support/check-server.js';
import { describeConformance, networkOf } from '../support/conformance.js';
import { freePort } from '../support/free-port.js';
import { describeKeyedTables } from '../support/keyed-tables.js';
import { manualPage } from '../support/manual.js';
import { listenForTest } from '../support/relays.js';
import { startSluice } from '../support/sluice.js';
import { storeTables, type Options } from '../support/store-tables.js';
import { startCassandra } from './start-cassandra.js';

const cassandra = await startCassandra();
const sluice = await startSluice({
  env: { CASSANDRA_HOSTS: cassandra.options.hosts, CASSANDRA_PASSWORD: cassandra.options.password },
});
afterAll(() => Promise.all([sluice.stop(), cassandra.stop()]));

const { query } = sluice;
const { cql } = cassandra;
const options = { ...cassandra.options, keyspace: 'tests' };
const { table } = storeTables(sluice, 'cassandra', options);
const column = async (sql: string) => (await query(sql)).map(([value]) => value);

await cql(`CREATE KEYSPACE tests WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`);
await cql('USE tests');

/** What is sent for a query, and how many rows come of it. */
async function scanOf(sql: string) {
  const [json] = await column(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`);
  const [scan] = JSON.parse(json!)[0].Scans;
  return { sent: scan['Remote Query'], rows: scan.Rows };
}

describeConformance('cassandra', {
  query,
  network: networkOf(sluice, 'tcp', async (_, proxy) => ({
    hosts: `127.0.0.1:${await proxy.port(cassandra.port)}`,
  })),
  newPlace: (name) => ({
    connector: 'cassandra',
    options: { ...options, table: name, partition_key: 'id', splits: '3', page_size: '10' },
  }),
  // Cassandra's timestamps have no microseconds.
  columns: FIXTURE_COLUMNS.map((each) => ({
    ...each,
    values: each.values.map((value) => value.replace('.999999', '.999')),
  })),
});

describeKeyedTables(
  sluice,
  'cassandra',
  (name, secondKey) => ({
    ...options,
    table: name,
    clustering_key: secondKey && `${secondKey} DESC`,
    splits: '2',
  }),
  ['label', 'big', 'amount', 'day', 'moment', 'flag', 'ratio'],
);

test("the manual's examples give the rows that it shows", () =>
  manualPage('connectors/cassandra.md').expectShownRows(query));

describe('values', () => {
  const UUID = '50554d6e-29bb-11e5-b345-feff819cdc9f';
  /** A type, a value in CQL, and the text that Sluice gives for it. */
  const VALUES = [
    ['ascii', "'plain'", 'plain'],
    ['text', "'it''s 😀'", "it's 😀"],
    ['inet', "'2001:db8::1'", '2001:db8::1'],
    ['tinyint', '-128', '-128'],
    ['bigint', '-9223372036854775808', '-9223372036854775808'],
    ['varint', '9'.repeat(38), '9'.repeat(38)],
    ['decimal', '-0.000000000000000001', '-0.000000000000000001'],
    ['float', '0.1', '0.1'],
    ['double', '-Infinity', '-Infinity'],
    ['boolean', 'false', 'f'],
    ['blob', '0x00ff', '\\x00ff'],
    ['date', "'0001-02-03'", '0001-02-03'],
    ['time', "'23:59:59.000001'", '23:59:59.000001'],
    ['timestamp', '-1', '1969-12-31 23:59:59.999+00'],
    ['duration', '-1y2mo3d400h5us', '-1 years -2 mons -3 days -400:00:00.000005'],
    ['timeuuid', UUID, UUID],
    ['list<text>', "['b', 'NULL', '', 'b']", '{b,"NULL","",b}'],
    ['set<double>', '{NaN, 1.5}', '{1.5,NaN}'],
    ['frozen<list<blob>>', '[]', '{}'],
    ['vector<float, 2>', '[0.1, 2]', '{0.1,2}'],
    ['vector<text, 2>', `['a', '${'b'.repeat(200)}']`, `{a,${'b'.repeat(200)}}`],
    ['map<text, bigint>', "{'__proto__': 9007199254740993}", '{"__proto__": 9007199254740993}'],
    ['map<frozen<list<int>>, date>', "{[1, 2]: '2024-02-29'}", '{"[1,2]": "2024-02-29"}'],
    ['list<frozen<set<int>>>', '[{}, {2, 1}]', '[[], [1, 2]]'],
    ['tuple<int, text, boolean>', '(1, null, true)', '[1, null, true]'],
    [
      'frozen<"Odd ""one""">',
      `{"Zip": 7, hosts: ['1.2.3.4']}`,
      '{"Zip": 7, "note": null, "hosts": ["1.2.3.4"]}',
    ],
  ];

  test('every type reads exactly, and is written back as it was', async () => {
    await cql('CREATE TYPE "Odd ""one""" ("Zip" int, hosts list<inet>, note text)');
    const names = VALUES.map((_, index) => `v${index}`);
    await cql(
      `CREATE TABLE kinds (id int PRIMARY KEY, ${VALUES.map(([type], index) => `${names[index]} ${type}`)})`,
    );
    await cql(`INSERT INTO kinds (id, ${names}) VALUES (1, ${VALUES.map(([, value]) => value)})`);
    await cql('INSERT INTO kinds (id) VALUES (2)');
    const name = await table({ table: 'kinds' }, '');
    expect(await query(`SELECT ${names} FROM ${name} ORDER BY id`)).toEqual([
      VALUES.map(([, , text]) => text),
      VALUES.map(() => null),
    ]);

    await query(`INSERT INTO ${name} (id, ${names}) SELECT id + 10, ${names} FROM ${name}`);
    const texts = await table({ table: 'kinds' }, `id int, ${names.map((each) => `${each} text`)}`);
    await query(`INSERT INTO ${texts} SELECT id + 20, ${names} FROM ${texts} WHERE id < 10`);
    const stored = (id: number) => cql(`SELECT JSON ${names} FROM kinds WHERE id = ${id}`);
    for (const id of [11, 12, 21, 22]) expect(await stored(id)).toEqual(await stored(id % 10));
  });

  test('a row is found by a key that its columns do not hold exactly', async () => {
    await cql('CREATE TABLE exact ("Price" decimal, at time, n int, PRIMARY KEY ("Price", at))');
    for (const [n, price] of ['1e2', '100', '100.0'].entries())
      await cql(`INSERT INTO exact ("Price", at, n) VALUES (${price}, '01:02:03.000000001', ${n})`);
    const name = await table({ table: 'exact' }, 'price numeric, at time, n int');
    await query(`UPDATE ${name} SET n = n + 10 WHERE price = 100; DELETE FROM ${name} WHERE n = 10`);
    expect(await query(`SELECT * FROM ${name} ORDER BY n`)).toEqual(
      [11, 12].map((n) => ['100', '01:02:03', `${n}`]),
    );
  });

  test('a value that does not fit is refused before any row is sent', async () => {
    await cql('CREATE TABLE narrow (id text PRIMARY KEY, small tinyint, at timestamp, tags set<text>)');
    const name = await table({ table: 'narrow' }, '');
    const refusal = (columns: string, values: string) =>
      expect(
        query(
          `INSERT INTO ${name} (id) VALUES ('fine'); INSERT INTO ${name} (${columns}) VALUES (${values})`,
        ),
      ).rejects;
    await refusal('id', "''").toMatchObject({ code: '23514' });
    await refusal('id, small', "'a', 128").toMatchObject({ code: '22003' });
    await refusal('id, at', "'a', '2024-01-01 00:00:00.0001'").toThrow(/column "at".*microseconds/);
    await refusal('id, tags', "'a', '{NULL}'").toMatchObject({ code: '22004' });
    expect(await cql('SELECT * FROM narrow')).toEqual([]);

    const rounding = await table({ table: 'narrow' }, 'id text, at timestamptz(3)');
    await query(`INSERT INTO ${rounding} VALUES ('a', '2024-01-01 00:00:00.0016')`);
    expect(await column(`SELECT at FROM ${name}`)).toEqual(['2024-01-01 00:00:00.002+00']);
  });

  test('a table that is made again with other types gets its new ones', async () => {
    for (const type of ['int', 'float']) {
      await cql('DROP TABLE IF EXISTS again');
      await cql(`CREATE TABLE again (id int PRIMARY KEY, n ${type})`);
      const name = await table({ table: 'again' }, 'id int, n int');
      await query(`INSERT INTO ${name} VALUES (1, 7)`);
      expect(await column(`SELECT n FROM ${name}`)).toEqual(['7']);
    }
  });
});

describe('pushdown', () => {
  test('only the wanted rows leave the source', async () => {
    const place = {
      table: 'events',
      partition_key: 'site, id',
      clustering_key: 'kind, step DESC',
      page_size: '50',
    };
    const name = await table(place, 'site text, id int, kind text, step int, n int');
    await query(`INSERT INTO ${name} SELECT site, id, kind, step, id
      FROM unnest('{a,b}'::text[]) site, generate_series(1, 100) id, unnest('{x,y}'::text[]) kind, generate_series(1, 5) step`);
    const rows = async (rest: string) => (await scanOf(`SELECT * FROM ${name} WHERE ${rest}`)).rows;
    expect(await rows('true')).toBe(2000);
    expect(
      await rows(
        `site IN ('a', 'b', '') AND id IN (${Array.from({ length: 60 }, (_, index) => 2 * index)}) AND kind = 'x' AND step > 3`,
      ),
    ).toBe(200);
    expect(await rows(`site = 'a' AND id = 1 AND kind IN ('x', 'z') AND step = 1`)).toBe(5);
    expect(await rows(`site = 'a' AND id = 1 AND kind = 'x' ORDER BY step LIMIT 2`)).toBe(2);
    expect(await rows('true LIMIT 3')).toBe(3);

    await query(`CREATE TEMP TABLE wanted AS SELECT generate_series(1, 90, 10) AS id`);
    expect(await rows(`site = 'a' AND id IN (SELECT id FROM wanted)`)).toBe(90);
  });

  test('a UUID finds its partition, and a range of them is not sent', async () => {
    const [early, late] = ['ffffffff-0000-1000-8000-000000000000', '00000000-0001-1000-8000-000000000000'];
    await cql('CREATE TABLE by_uuid (id uuid, at timeuuid, PRIMARY KEY (id, at))');
    const name = await table({ table: 'by_uuid' }, '');
    await query(
      `INSERT INTO ${name} SELECT * FROM unnest('{${early},${late}}'::uuid[]) id, unnest('{${early},${late}}'::uuid[]) at`,
    );
    const sql = `SELECT at FROM ${name} WHERE id = '${early}' AND at > '${late}'`;
    expect(await column(sql)).toEqual([early]);
    expect(await scanOf(sql)).toEqual({
      sent: expect.stringMatching(new RegExp(`WHERE "id" = '${early}'$`)),
      rows: 2,
    });
  });

  test('an index of either kind is used, and a view is imported with the tables', async () => {
    await cql('CREATE TABLE indexed (id int PRIMARY KEY, "Town" text, age int)');
    await cql('CREATE INDEX ON indexed ("Town")');
    await cql(`CREATE INDEX ON indexed (age) USING 'sai'`);
    await cql(
      'CREATE MATERIALIZED VIEW by_age AS SELECT * FROM indexed WHERE age IS NOT NULL AND id IS NOT NULL PRIMARY KEY (age, id)',
    );
    const given = Object.entries(cassandra.options).map(([name, value]) => `"${name}" '${value}'`);
    await query(`CREATE SERVER node FOREIGN DATA WRAPPER cassandra OPTIONS (${given});
      IMPORT FOREIGN SCHEMA tests LIMIT TO (indexed, by_age) FROM SERVER node INTO public`);
    await query(`INSERT INTO indexed (id, town, age) VALUES (1, 'Oslo', 30), (2, 'Bern', 30), (3, '', 40)`);
    const rows = async (rest: string) => (await scanOf(`SELECT * FROM ${rest}`)).rows;
    await expect.poll(() => rows(`indexed WHERE town = 'Oslo'`), { timeout: 30_000 }).toBe(1);
    await expect.poll(() => rows(`indexed WHERE age = 40`), { timeout: 30_000 }).toBe(1);
    expect(await column(`SELECT id FROM indexed WHERE town = ''`)).toEqual(['3']);
    expect(await column(`SELECT id FROM indexed WHERE town = 'Bern' AND age = 30 AND id IN (1, 2)`)).toEqual([
      '2',
    ]);
    expect(await rows('by_age WHERE age = 30')).toBe(2);
    await expect(query('IMPORT FOREIGN SCHEMA absent FROM SERVER node INTO public')).rejects.toMatchObject({
      code: '3F000',
    });
  });
});

describe('writing', () => {
  test("a static value is the partition's, and goes with its last row", async () => {
    await cql('CREATE TABLE teams (id int, member int, motto text STATIC, n int, PRIMARY KEY (id, member))');
    await cql(`INSERT INTO teams (id, motto) VALUES (3, 'alone')`);
    const name = await table({ table: 'teams' }, 'id int, member int, motto text, n int');
    const rows = async () => (await query(`SELECT * FROM ${name} ORDER BY 1, 2`)).map((row) => row.join(':'));
    await query(`INSERT INTO ${name} VALUES (1, 1, 'old', 0), (1, 2, 'old', 0), (2, 1, 'other', 0)`);
    await query(
      `UPDATE ${name} SET motto = 'new' WHERE id <> 2 AND member IS DISTINCT FROM 2; UPDATE ${name} SET n = 5 WHERE member = 2`,
    );
    expect(await rows()).toEqual(['1:1:new:0', '1:2:new:5', '2:1:other:0', '3::new:']);
    await query(`DELETE FROM ${name} WHERE member IS DISTINCT FROM 2`);
    expect(await rows()).toEqual(['1:2:new:5']);
  });

  test('append keeps undeclared columns, overwrite does not, and a row outlasts its last value', async () => {
    await cql('CREATE TABLE wider (id int PRIMARY KEY, n int, other int)');
    for (const id of [1, 2]) await cql(`UPDATE wider SET other = 9 WHERE id = ${id}`);
    const whole = await table({ table: 'wider' }, 'id int, n int, other int');
    const rows = async () => (await query(`SELECT * FROM ${whole} ORDER BY 1`)).map((row) => row.join(':'));
    await query(`UPDATE ${whole} SET other = NULL WHERE id = 2`);
    await query(`INSERT INTO ${await table({ table: 'wider' }, 'id int, n int')} VALUES (1, 1)`);
    expect(await rows()).toEqual(['1:1:9', '2::']);
    await query(
      `INSERT INTO ${await table({ table: 'wider', save_mode: 'overwrite' }, 'id int, n int')} VALUES (1, 2)`,
    );
    expect(await rows()).toEqual(['1:2:']);
  });

  test('counters are read and deleted', async () => {
    await cql('CREATE TABLE hits (id int PRIMARY KEY, n counter)');
    for (const id of [1, 2]) await cql(`UPDATE hits SET n = n + ${id} WHERE id = ${id}`);
    const name = await table({ table: 'hits' }, '');
    await expect(query(`UPDATE ${name} SET n = 5`)).rejects.toMatchObject({ code: '0A000' });
    await query(`DELETE FROM ${name} WHERE n = 1`);
    expect(await query(`SELECT * FROM ${name}`)).toEqual([['2', '2']]);
  });

  test('a failure tells how much was written', async () => {
    const name = await table({ table: 'halfway', partition_key: 'id' }, 'id int, note text');
    // A row must fit in half of a segment of the commit log.
    const rows = `SELECT id, repeat('x', CASE id WHEN 200 THEN 17000000 ELSE 1 END) FROM generate_series(1, 200) id`;
    const { message } = await query(`INSERT INTO ${name} ${rows}`).catch((error) => error);
    expect(message).toMatch(/; 199 of 200 rows were written/);
    expect(await column(`SELECT count(*) FROM ${name}`)).toEqual(['199']);

    const strict = await table({ table: 'halfway', consistency: 'two' }, 'id int');
    await expect(query(`INSERT INTO ${strict} VALUES (1)`)).rejects.toMatchObject({
      code: '53000',
      message: expect.stringMatching(/; 0 of 1 rows were written$/),
    });
  });
});

describe('connecting', () => {
  const read = async (more: Options) =>
    column(`SELECT key FROM ${await table({ keyspace: 'system', table: 'local', ...more }, 'key text')}`);

  test('a wrong login, right, datacenter, port, keyspace or column is an error that says so', async () => {
    const error = await read({ password: 'not-the-one' }).catch((thrown) => thrown);
    expect(error.code).toBe('28P01');
    expect(error.message).not.toContain('not-the-one');
    await expect(read({ user: undefined })).rejects.toThrow('requires the options "user" and "password"');
    await cql(`CREATE ROLE IF NOT EXISTS guest WITH LOGIN = true AND PASSWORD = 'guest'`);
    const guarded = await table(
      { user: 'guest', password: 'guest', keyspace: 'system_auth', table: 'roles' },
      'role text',
    );
    await expect(query(`SELECT * FROM ${guarded}`)).rejects.toMatchObject({ code: '42501' });
    await expect(read({ datacenter: 'mars' })).rejects.toThrow(/mars.*datacenter1/);
    await expect(read({ hosts: `127.0.0.1:${await freePort()}` })).rejects.toMatchObject({ code: '08001' });
    await expect(read({ table: 'peers' })).rejects.toMatchObject({ code: '42703' });
    const homeless = await table({ keyspace: 'absent', table: 'any', partition_key: 'n' });
    await expect(query(`INSERT INTO ${homeless} VALUES (1)`)).rejects.toMatchObject({ code: '3F000' });
  });

  test('TLS checks the certificate and its name', async () => {
    await writeFile(join(sluice.fileRoot, 'ca.pem'), cassandra.certificate);
    const hosts = `localhost:${cassandra.port}`;
    expect(await read({ hosts, ca_file: 'ca.pem' })).toEqual(['local']);
    await expect(read({ tls: 'true' })).rejects.toThrow(/self-signed/);
    await expect(read({ ca_file: 'ca.pem' })).rejects.toThrow(/does not match/);
  });

  test('a node that goes away fails the statement, and is used again once it is back', async () => {
    let state: 'up' | 'silent' | 'down' = 'up';
    const port = await listenForTest(
      createServer((near) => {
        const far = connect(cassandra.port, '127.0.0.1').on('error', () => near.destroy());
        near.on('close', () => far.destroy());
        near.on('data', (chunk) => (state === 'down' ? near.destroy() : state === 'up' && far.write(chunk)));
        far.pipe(near);
      }),
    );
    const relayed = { hosts: `127.0.0.1:${port}` };
    expect(await read(relayed)).toEqual(['local']);
    state = 'silent';
    await query(`SET statement_timeout = '300ms'`);
    await expect(read(relayed).finally(() => query('RESET statement_timeout'))).rejects.toMatchObject({
      code: '57014',
    });
    state = 'down';
    await expect(read(relayed)).rejects.toMatchObject({ code: expect.stringMatching(/^08/) });
    state = 'up';
    expect(await read(relayed)).toEqual(['local']);
  });
});

test('sluice.check_server names the version, and finds the keyspace', async () => {
  const check = serverChecker(sluice, 'cassandra', options);
  expect(await check()).toMatch(/^reached Cassandra [\d.]+ in cluster .* found keyspace "tests"$/);
  expect(await check({ keyspace: 'nothing' })).toMatch(/^3F000 /);
  expect(await check({ password: 'wrong' })).toMatch(/^28P01 /);
});

test('a key that is too long to be stored finds no row', async () => {
  const name = await table({ table: 'long_keys', partition_key: 'id' }, 'id text');
  await query(`INSERT INTO ${name} VALUES ('a')`);
  expect(await column(`SELECT id FROM ${name} WHERE id IN ('a', repeat('b', 70000))`)).toEqual(['a']);
});
