import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice();
});
afterAll(() => sluice.stop());

test('what was committed survives kill -9, and nothing else does', async () => {
  await writeFile(join(sluice.fileRoot, 'pets.csv'), 'name,legs\nant,6\n');
  await sluice.query(`
    CREATE SCHEMA zoo; CREATE USER keeper PASSWORD 'pw'; GRANT USAGE ON SCHEMA zoo TO keeper;
    CREATE SERVER disk FOREIGN DATA WRAPPER file; CREATE USER MAPPING FOR PUBLIC SERVER disk OPTIONS (header 'true');
    CREATE FOREIGN TABLE zoo.pets SERVER disk OPTIONS (path 'pets.csv');
    CREATE TABLE zoo.meals (id serial PRIMARY KEY, name text CHECK (name <> ''), eaten jsonb DEFAULT '{"b": 1, "a": 2}');
    INSERT INTO zoo.meals (name) VALUES ('ant');
    CREATE VIEW zoo.fed AS SELECT id, legs, eaten FROM zoo.meals JOIN zoo.pets USING (name);
    GRANT SELECT ON zoo.fed TO keeper;
    CREATE TEMP TABLE passing AS SELECT 1`);
  await sluice.query(`ALTER TABLE zoo.meals ADD cost numeric(5,2) DEFAULT 1.5`);
  await sluice.query(`BEGIN; DELETE FROM zoo.meals; DROP VIEW zoo.fed; CREATE TABLE unfinished (a int)`);
  await sluice.restart('SIGKILL');

  const keeper = await sluice.connect({ user: 'keeper', password: 'pw' });
  expect(await rowsOf(keeper, 'SELECT * FROM zoo.fed')).toEqual([['1', '6', '{"a": 2, "b": 1}']]);
  expect(await sluice.query(`INSERT INTO zoo.meals (name) VALUES ('bat') RETURNING id, cost`)).toEqual([
    ['2', '1.50'],
  ]);
  await expect(sluice.query(`INSERT INTO zoo.meals (name) VALUES ('')`)).rejects.toMatchObject({
    code: '23514',
  });
  expect(await sluice.query('SELECT name FROM sluice.tables ORDER BY 1')).toEqual([
    ['fed'],
    ['meals'],
    ['pets'],
  ]);
});

test('many connections that change the same row lose no update', async () => {
  await sluice.query('CREATE TABLE counter AS SELECT 0 AS n');
  const clients = await Promise.all(Array.from({ length: 20 }, () => sluice.connect()));
  await Promise.all(
    clients.map(async (client, index) => {
      await client.query(`CREATE TABLE own${index} AS SELECT ${index} AS n`);
      for (let round = 0; round < 5; round++) await client.query('UPDATE counter SET n = n + $1', [1]);
    }),
  );
  await sluice.restart('SIGKILL');
  expect(await sluice.query('SELECT counter.n, own19.n FROM counter, own19')).toEqual([['100', '19']]);
});

test('a connection that ends leaves nothing in the spool', async () => {
  const client = await sluice.connect();
  const spool = () => readdir(join(sluice.dataDir, 'scratch/spool'));
  await client.query(`DECLARE c CURSOR WITH HOLD FOR SELECT x, x + 1 FROM generate_series(1, 500000) x`);
  expect(await spool()).not.toEqual([]);
  await client.end();
  await expect.poll(spool, { timeout: 30_000 }).toEqual([]);
});

test.for([
  ['terms', `SELECT ${Array(5000).fill(1).join('+')}`],
  ['subqueries', `SELECT 1 FROM ${'(SELECT 1 FROM '.repeat(500)}(SELECT 1) a${') a'.repeat(500)}`],
])('a statement with too many nested %s fails, and the connection goes on', async ([, sql]) => {
  await expect(sluice.query(sql)).rejects.toMatchObject({ code: '54001' });
  expect(await sluice.query('SELECT 1')).toEqual([['1']]);
});
