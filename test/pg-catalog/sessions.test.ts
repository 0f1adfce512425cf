import type pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;
const loginAs = (user: string) => sluice.connect({ user, password: 'p' });
const pidOf = async (client: pg.Client) => (await rowsOf(client, 'SELECT pg_backend_pid()'))[0]![0];
const failure = (work: Promise<unknown>) => work.then(String, (error: pg.DatabaseError) => error.code);
const ENDLESS = 'SELECT count(*) FROM pg_attribute a, pg_attribute b, pg_attribute c, pg_attribute d';

beforeAll(async () => {
  sluice = await startSluice();
  await sluice.query(
    "CREATE ROLE ann LOGIN PASSWORD 'p'; CREATE ROLE bob LOGIN PASSWORD 'p'; CREATE TABLE t (a int)",
  );
});
afterAll(() => sluice.stop());

describe('connections', () => {
  test("pg_stat_activity shows others' queries only to an administrator", async () => {
    const [ann, bob] = await Promise.all([loginAs('ann'), loginAs('bob')]);
    const pid = await pidOf(ann);
    await ann.query("BEGIN; SELECT 'private'");
    const sql = `SELECT datname, usename, state, query, client_addr FROM pg_stat_activity WHERE pid = ${pid}`;
    expect(await sluice.query(sql)).toEqual([
      ['sluice', 'ann', 'idle in transaction', "SELECT 'private'", '127.0.0.1'],
    ]);
    expect(await rowsOf(bob, sql)).toEqual([['sluice', 'ann', null, '<insufficient privilege>', null]]);
  });

  test('a role may end its own connections, and no others', async () => {
    const [ann, victim, bob] = await Promise.all([loginAs('ann'), loginAs('ann'), loginAs('bob')]);
    const pid = await pidOf(victim);
    const administrator = await pidOf(await sluice.connect());
    expect(await failure(bob.query('SELECT pg_terminate_backend($1)', [pid]))).toBe('42501');
    expect(await failure(bob.query('SELECT pg_cancel_backend($1)', [administrator]))).toBe('42501');
    const dropped = new Promise((resolve) => victim.once('error', resolve));
    expect(
      await rowsOf(ann, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = $1', [pid]),
    ).toEqual([['t']]);
    expect(await dropped).toMatchObject({ code: '57P01' });
    expect(await rowsOf(ann, 'SELECT pg_cancel_backend(987654)')).toEqual([['f']]);
  });

  test('an endless catalog query can be cancelled from another connection, and both go on', async () => {
    const client = await loginAs('ann');
    const outcome = failure(client.query(ENDLESS));
    const cancel = 'SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query = $1';
    await expect.poll(() => sluice.query(cancel, [ENDLESS]), { timeout: 100_000 }).toEqual([['t']]);
    expect(await outcome).toBe('57014');
    expect(await rowsOf(client, "SELECT 't'::regclass")).toEqual([['t']]);
  });

  test.each([ENDLESS, 'SELECT pg_sleep(1000)'])('statement_timeout ends %s', async (sql) => {
    const client = await sluice.connect();
    expect(await failure(client.query(`SET statement_timeout = 200; ${sql}`))).toBe('57014');
    expect(await rowsOf(client, "SELECT 't'::regclass")).toEqual([['t']]);
  });
});

describe('settings', () => {
  test('the mirror agrees with the session', async () => {
    const client = await sluice.connect();
    await client.query("SET ROLE ann; SET TIME ZONE 'Asia/Tokyo'; SET app.tenant = 'x'");
    const facts = `SELECT current_user, session_user, current_database(), current_schema, pg_backend_pid(), version(),
      current_setting('app.tenant'), current_setting('server_version_num'), current_setting('no.such', true),
      timestamptz '2020-01-01 00:00Z'`;
    expect(await rowsOf(client, `${facts} FROM pg_database`)).toEqual(await rowsOf(client, facts));
    expect(await rowsOf(client, 'SELECT current_schemas(true)')).toEqual([['{pg_catalog,public}']]);
    expect(await failure(client.query("SELECT current_setting('no.such') FROM pg_database"))).toBe('42704');
  });

  test('pg_settings', async () => {
    const client = await sluice.connect();
    await client.query("SET statement_timeout = '2min'");
    expect(
      await rowsOf(
        client,
        `SELECT name, setting, unit, reset_val, source FROM pg_settings
         WHERE name IN ('statement_timeout', 'sluice.pushdown', 'data_directory')`,
      ),
    ).toEqual([
      ['sluice.pushdown', 'on', null, 'on', 'default'],
      ['statement_timeout', '120000', 'ms', '0', 'session'],
    ]);
  });

  test('set_config is SET', async () => {
    const client = await sluice.connect();
    const zone = async () => (await rowsOf(client, 'SHOW TimeZone'))[0]![0];
    expect(await rowsOf(client, "SELECT set_config('timezone', $1, false)", ['europe/oslo'])).toEqual([
      ['Europe/Oslo'],
    ]);
    await client.query("BEGIN; SELECT set_config('timezone', 'Asia/Tokyo', true)");
    expect(await zone()).toBe('Asia/Tokyo');
    await client.query('COMMIT');
    expect(await failure(client.query("SELECT set_config('timezone', 'Nowhere', false)"))).toBe('22023');
    expect(await zone()).toBe('Europe/Oslo');
    await client.query("SELECT pg_catalog.set_config('search_path', '', false)");
    expect(await rowsOf(client, "SELECT 'public.t'::regclass, current_schemas(false)")).toEqual([
      ['public.t', '{}'],
    ]);
    expect(
      await sluice.query('SELECT current_setting(name) FROM pg_settings WHERE name = $1', ['TimeZone']),
    ).toEqual([['UTC']]);
  });

  test('cursors and prepared statements are those of the session', async () => {
    const client = await sluice.connect();
    await client.query('DECLARE c CURSOR WITH HOLD FOR SELECT 1; PREPARE p (int) AS SELECT $1');
    const sql =
      'SELECT name, is_holdable, (SELECT parameter_types FROM pg_prepared_statements) FROM pg_cursors';
    expect([await rowsOf(client, sql), await sluice.query(sql)]).toEqual([[['c', 't', '{integer}']], []]);
  });
});

describe('guards', () => {
  test.each(['role', 'session_authorization'])(
    'set_config gives no other %s than SET would',
    async (name) => {
      const ann = await loginAs('ann');
      expect(await failure(ann.query("SELECT set_config($1, 'sluice', true)", [name]))).toBe('42501');
    },
  );

  test.each([
    ["pg_read_file('PG_VERSION')", '0A000'],
    ["hidden_pg_read_file('PG_VERSION')", '42809'],
    ["(text 'PG_VERSION').hidden_pg_read_file", '42809'],
    ["* FROM hidden_pg_ls_dir('.') UNION SELECT datname", '42809'],
    ["pg_ls_dir('.')", '0A000'],
    ["lo_import('PG_VERSION')", '0A000'],
    ['pg_advisory_lock(1)', '0A000'],
    ['setseed(0)', '0A000'],
    ['pg_stat_reset()', '0A000'],
    ["pg_notify('a', 'b')", '0A000'],
    ["query_to_xml('TABLE t', true, true, '')", '0A000'],
    ["table_to_xml('t', true, true, '')", '0A000'],
    ['binary_upgrade_set_next_toast_pg_class_oid(1)', '0A000'],
    ['sluice_use_oids(1)', '25006'],
    ["sluice_remove('schema', 2200)", '25006'],
  ])('not even an administrator can call %s', async (call, code) => {
    expect(await failure(sluice.query(`SELECT ${call} FROM pg_database`))).toBe(code);
  });

  test.each([
    ['too deep', "SELECT repeat('[', 200000)::jsonb FROM pg_database", '54001'],
    ['too large', "SELECT repeat('x', 1000000) FROM pg_attribute", '54000'],
  ])('a query that is %s fails, and the next works', async (_, sql, code) => {
    expect(await failure(sluice.query(sql))).toBe(code);
    expect(await sluice.query("SELECT 't'::regclass")).toEqual([['t']]);
  });
});
