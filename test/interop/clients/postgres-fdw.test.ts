import type pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectShownRows, manualPage } from '../../support/manual.js';
import { rowsOf } from '../../support/sluice.js';
import { startTwinServers, type TwinServers } from './twin-servers.js';

let servers: TwinServers;
/** In the real PostgreSQL, where the schema `public` holds its own tables and `remote` those of Sluice. */
let client: pg.Client;

beforeAll(async () => {
  servers = await startTwinServers();
  const { sluice, postgres } = servers;
  client = await postgres.connect({ user: 'sluice', database: 'sluice' });
  await client.query(`
    CREATE EXTENSION postgres_fdw;
    -- The high price of a fetched row makes the planner send all the work that it can.
    CREATE SERVER sluice FOREIGN DATA WRAPPER postgres_fdw
      OPTIONS (host '127.0.0.1', port '${sluice.port}', dbname 'sluice', fdw_tuple_cost '10');
    CREATE USER MAPPING FOR sluice SERVER sluice OPTIONS (user 'sluice', password '${sluice.password}');
    CREATE SCHEMA remote;
    IMPORT FOREIGN SCHEMA public FROM SERVER sluice INTO remote`);
});
afterAll(() => servers?.stop());

async function rowsIn(schema: string, sql: string, values?: unknown[]) {
  await client.query(`SET search_path = ${schema}`);
  return rowsOf(client, sql, values);
}

async function expectSameRows(sql: string, values?: unknown[]) {
  const expected = await rowsIn('public', sql, values);
  expect(expected).not.toEqual([]);
  expect(await rowsIn('remote', sql, values)).toEqual(expected);
}

test('imports every table with its columns', () =>
  expectSameRows(`
    SELECT relname, attname, format_type(atttypid, atttypmod), attnotnull, attcollation
    FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
    WHERE relnamespace = current_schema::regnamespace AND relkind <> 'i' AND attnum > 0 ORDER BY 1, attnum`));

test('reads every type', () => expectSameRows('SELECT * FROM samples ORDER BY id'));

test('reads a table in many fetches', () => expectSameRows('SELECT * FROM crimes ORDER BY id'));

test.for([
  {
    pushed: 'filters',
    sql: `SELECT id FROM crimes WHERE description LIKE '%VEHICLE%' AND date > '2015-03-15' AND arrest
          AND district IN (1, 2, 3) AND lower(category) <> 'fraud' AND id % 2 = 0 ORDER BY id`,
    sent: /WHERE .*~~ '%VEHICLE%'/,
  },
  {
    pushed: 'constants of every type',
    sql: `SELECT id FROM samples WHERE small < 0 AND single = 1.5::real AND amount = -123456789.012 AND code = 'A-1'
          AND label LIKE '%\\\\%' AND bytes = '\\x00ff10' AND day = '2015-03-08' AND clock > '12:00'
          AND instant > '2015-01-01' AND key <> '00000000-0000-0000-0000-000000000000' AND document ? 'a'
          AND numbers[2] = -2 AND words @> '{plain}' AND moment + interval '1 day' > '2015-03-09'`,
    sent: /WHERE .*numbers\[2\]/,
  },
  {
    pushed: 'a join',
    sql: `SELECT c.id, s.label FROM crimes c LEFT JOIN samples s ON s.id = c.district
          WHERE c.date < '2015-01-02' ORDER BY c.id LIMIT 20`,
    sent: /FROM \(public.crimes r\d LEFT JOIN public.samples/,
  },
  {
    pushed: 'aggregates',
    sql: `SELECT date::date, count(*), count(DISTINCT block), sum(id) FILTER (WHERE arrest), max(date)
          FROM crimes GROUP BY 1 HAVING count(*) > 1 ORDER BY 1`,
    sent: /count\(DISTINCT block\).* GROUP BY/,
  },
  {
    pushed: 'order and limit',
    sql: 'SELECT id, date FROM crimes ORDER BY date DESC LIMIT 3 OFFSET 2',
    sent: /ORDER BY date DESC NULLS FIRST LIMIT 3/,
  },
  {
    pushed: 'parameters',
    sql: 'SELECT n, (SELECT count(*) FROM crimes WHERE district = n) FROM generate_series(1, 3) n',
    sent: /district = \$1/,
  },
])('sends $pushed to Sluice', async ({ sql, sent }) => {
  const plan = (await rowsIn('remote', `EXPLAIN VERBOSE ${sql}`)).flat();
  expect(plan.find((line) => line?.includes('Remote SQL'))).toMatch(sent);
  await expectSameRows(sql);
});

test('takes parameters of its own client', () =>
  expectSameRows('SELECT id FROM crimes WHERE category = $1 AND date < $2 ORDER BY id', [
    'FRAUD',
    '2015-01-05',
  ]));

test('reads a remote table again for each row of a local one', () =>
  expectSameRows(`
    SELECT n, (SELECT count(*) FROM crimes WHERE district::text = concat(n)) FROM generate_series(1, 3) n`));

test('analyzes a table', async () => {
  await client.query('ANALYZE remote.crimes');
  const counted = await rowsOf(
    client,
    `SELECT reltuples FROM pg_class WHERE oid = 'remote.crimes'::regclass`,
  );
  expect(counted).toEqual([['5000']]);
});

test('inserts into a connector table, with savepoints', async () => {
  await client.query(`
    BEGIN;
    INSERT INTO remote.notes VALUES (1, 'kept'), (2, NULL);
    SAVEPOINT here;
    INSERT INTO remote.notes VALUES (3, 'undone')`);
  await expect(client.query('SELECT FROM remote.crimes WHERE 1 / (district - 1) > 0')).rejects.toMatchObject({
    code: '22012',
  });
  await client.query(`
    ROLLBACK TO here;
    ALTER FOREIGN TABLE remote.notes OPTIONS (batch_size '50');
    INSERT INTO remote.notes SELECT id - 10000000, 'from a scan' FROM remote.crimes WHERE id > 10004850`);
  const summary = 'SELECT body, count(*) FROM notes GROUP BY 1 ORDER BY 1';
  expect(await servers.sluice.query(summary)).toEqual([]);
  await client.query('COMMIT');
  expect(await servers.sluice.query(summary)).toEqual([
    ['from a scan', '150'],
    ['kept', '1'],
    [null, '1'],
  ]);
});

test('updates and deletes in a local table of Sluice', async () => {
  await client.query(`
    INSERT INTO remote.patrols VALUES (1, 1, 2), (1, 2, 2);
    UPDATE remote.patrols SET cars = cars + 1 WHERE shift = 1;
    DELETE FROM remote.patrols WHERE shift = 2`);
  expect(await servers.sluice.query('SELECT * FROM patrols')).toEqual([['1', '1', '3']]);
});

test("the manual's login for BI tools reads the demo through its example of postgres_fdw", async () => {
  const { sluice, postgres } = servers;
  const [inSluice, ...inPostgres] = manualPage('bi-tools.md').scripts;
  await sluice.query(inSluice);
  const other = await postgres.connect();
  await expectShownRows(inPostgres.join(''), (sql) => rowsOf(other, sql.replace('15432', `${sluice.port}`)));
});
