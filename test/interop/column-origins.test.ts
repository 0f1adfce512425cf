import type pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startPostgres, type Postgres } from '../support/postgres.js';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;
let postgres: Postgres;
let clients: pg.Client[];

beforeAll(async () => {
  [sluice, postgres] = await Promise.all([startSluice(), startPostgres()]);
  clients = await Promise.all([sluice.connect(), postgres.connect()]);
  for (const client of clients) {
    await client.query(`
      CREATE TABLE a (gone int, id int, name text); ALTER TABLE a DROP gone;
      CREATE TEMP TABLE b (id int, size bigint);
      CREATE VIEW v AS SELECT name AS title, id + 1 AS next FROM a`);
  }
});
afterAll(() => Promise.all([sluice.stop(), postgres.stop()]));

/** Follows each field to the catalog, as a driver does. */
async function originsOf(client: pg.Client, sql: string) {
  const { fields } = await client.query(sql);
  return rowsOf(
    client,
    `SELECT attrelid::regclass::text, attname
     FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY AS field (relation, number, place)
     LEFT JOIN pg_attribute ON (attrelid, attnum) = (relation, number) ORDER BY place`,
    [fields.map(({ tableID }) => tableID), fields.map(({ columnID }) => columnID)],
  );
}

test.for([
  'SELECT *, id AS other, +id, id::text, name::varchar(2), coalesce(id), (SELECT id) FROM a',
  'SELECT * FROM v',
  'SELECT * FROM a JOIN b USING (id)',
  'SELECT * FROM a RIGHT JOIN b USING (id)',
  'SELECT * FROM a FULL JOIN b USING (id)',
  'WITH c (x) AS (SELECT name FROM a) SELECT * FROM c, (SELECT size, -size FROM b) AS s',
  'SELECT name, max(id) FROM a GROUP BY name',
  'SELECT id FROM a UNION SELECT id FROM a',
  'INSERT INTO a VALUES (1) RETURNING name, id + 1',
])('fields name the columns that PostgreSQL names: %s', async (sql) => {
  const [actual, expected] = await Promise.all(clients.map((client) => originsOf(client, sql)));
  expect(actual).toEqual(expected);
});
