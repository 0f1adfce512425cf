import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { seededRandom } from '../support/seeded-random.js';
import { rowsOf, startSluice } from '../support/sluice.js';

const plugin = fileURLToPath(new URL('memory-plugin.mjs', import.meta.url));
const sluice = await startSluice({ args: ['--plugin', plugin] });
const [client, other] = [await sluice.connect(), await sluice.connect()];
const run = (sql: string) => client.query(sql);
const all = (table: string, through = client) => rowsOf(through, `SELECT * FROM ${table} ORDER BY 1, 2`);
afterEach(() => run('ROLLBACK; RESET ROLE'));
afterAll(() => sluice.stop());

async function create(name: string, rows: string, options = '') {
  await run(`CREATE TABLE ${name} (id int, v text) USING memory WITH ("table" = 'app.${name}'${options})`);
  await run(`CALL sluice.create_source('${name}')`);
  await run(`INSERT INTO ${name} VALUES ${rows}`);
}

describe('UPDATE and DELETE', () => {
  test('random transactions leave what they would in a local table', async () => {
    const { below, pick } = seededRandom(Number(process.env.SEED ?? 7));
    const rows = "(1, 'a'), (1, 'a'), (2, NULL), (3, 'c'), (NULL, 'd'), (4, 'e')";
    await create('remote', rows);
    await other.query(`CREATE TABLE model (id int, v text); INSERT INTO model VALUES ${rows}`);
    await other.query('CREATE TABLE twice AS SELECT * FROM (VALUES (1), (1), (3), (NULL)) AS twice(n)');
    const where = () =>
      pick([
        `id = ${below(5)}`,
        `id > ${below(5)}`,
        'v IS NULL',
        'id IS NULL',
        'id IN (SELECT max(id) FROM @)',
      ]);
    const statements = [
      () => `INSERT INTO @ VALUES (${below(5)}, 'new'), (${below(5)}, NULL)`,
      () => `INSERT INTO @ SELECT id + 1, v FROM @ WHERE ${where()} ORDER BY 1, 2 LIMIT 2`,
      () => `UPDATE @ SET id = (id + 1) % 5 WHERE ${where()} RETURNING *`,
      () => `UPDATE @ SET v = v || '${below(9)}' WHERE ${where()}`,
      () => 'UPDATE @ SET v = concat(v, n) FROM twice WHERE id = n',
      () => `DELETE FROM @ WHERE ${where()} ${pick(['', 'RETURNING v'])}`,
      () => `DELETE FROM @ USING twice WHERE id = n + ${below(3)}`,
      () => `SELECT count(*), max(v) FROM @ WHERE ${where()}`,
      () => 'SELECT count(*) FROM (SELECT FROM @ LIMIT 4) AS few',
    ];
    const both = async (sql: string) => {
      const outcome = async (through: typeof client, table: string) => {
        const { rowCount, rows } = await through.query(sql.replaceAll('@', table));
        return { rowCount, rows: rows.map((row) => JSON.stringify(row)).sort() };
      };
      expect(await outcome(client, 'remote'), sql).toEqual(await outcome(other, 'model'));
    };
    for (let round = 0; round < Number(process.env.ROUNDS ?? 10); round++) {
      const before = await all('model', other);
      await run('BEGIN');
      for (let step = 0; step < 6; step++) {
        if (below(5) > 0) await both(pick(statements)());
        else await run(`SAVEPOINT s; ${pick(statements)().replaceAll('@', 'remote')}; ROLLBACK TO s`);
      }
      await both('SELECT * FROM @');
      expect(await all('remote', other)).toEqual(before);
      await run('COMMIT');
      expect(await all('remote', other)).toEqual(await all('model', other));
    }
  });

  test('fetch only the rows and columns that they need', async () => {
    await create('few', "(1, 'a'), (2, 'b'), (3, 'c')");
    await run('CREATE TABLE one AS SELECT 1 AS n');
    const scanOf = async (sql: string) =>
      (await run(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`)).rows[0]['QUERY PLAN'][0].Scans[0];
    await run('BEGIN');
    expect(await scanOf('DELETE FROM few WHERE id = 2')).toMatchObject({
      Rows: 1,
      Columns: ['id', '_place', '_version'],
    });
    expect(await scanOf('UPDATE few SET v = n FROM one WHERE id = 3')).toMatchObject({ Rows: 1 });
    expect(await scanOf('SELECT v FROM few WHERE id = 1')).toMatchObject({ Rows: 1 });
  });

  test('lose no update, and keep NOT NULL and the grants', async () => {
    await create('shared', "(1, 'a')");
    await run("BEGIN; UPDATE shared SET v = v || 'b'");
    await other.query("UPDATE shared SET v = v || 'c'");
    await expect(run('COMMIT')).rejects.toMatchObject({ code: '40001' });
    await run('ALTER TABLE shared ALTER v SET NOT NULL; CREATE ROLE clerk; GRANT SELECT ON shared TO clerk');
    await expect(run('UPDATE shared SET v = NULL')).rejects.toMatchObject({ code: '23502' });
    for (const sql of ["UPDATE shared SET v = ''", 'DELETE FROM shared', "CALL sluice.drop_source('shared')"])
      await expect(run(`SET ROLE clerk; ${sql}`)).rejects.toMatchObject({ code: '42501' });
    expect(await all('shared')).toEqual([['1', 'ac']]);
    await run('TRUNCATE shared');
    expect(await all('shared')).toEqual([]);
  });
});

test('an upserted row takes the place of earlier ones, before COMMIT too', async () => {
  await create('keyed', "(1, 'old'), (2, 'old')", ', upsert = true');
  await run("BEGIN; INSERT INTO keyed VALUES (1, 'first'), (3, 'first'), (1, 'last')");
  await run("UPDATE keyed SET v = v || '!' WHERE id < 3");
  const expected = [
    ['1', 'last!'],
    ['2', 'old!'],
    ['3', 'first'],
  ];
  expect(await all('keyed')).toEqual(expected);
  await expect(run('SAVEPOINT s; DELETE FROM keyed WHERE id = 1')).rejects.toMatchObject({ code: '0A000' });
  await run('ROLLBACK TO s; COMMIT');
  expect(await all('keyed')).toEqual(expected);
});

test('only drop_source removes a table from its source', async () => {
  await create('doomed', "(1, 'a')");
  await run(`DROP TABLE doomed; CREATE TABLE "Doomed" USING memory WITH ("table" = 'app.doomed')`);
  await expect(run(`BEGIN; CALL sluice.drop_source('"Doomed"')`)).rejects.toMatchObject({ code: '25001' });
  await run('ROLLBACK');
  expect(await all('"Doomed"')).toEqual([['1', 'a']]);
  await client.query('CALL sluice.drop_source($1)', ['public."Doomed"']);
  await expect(all('"Doomed"')).rejects.toMatchObject({ code: '42P01' });

  await run("CREATE TABLE files (n int) USING file WITH (path = 'a.csv')");
  await expect(run("CALL sluice.drop_source('files')")).rejects.toMatchObject({ code: '0A000' });
  await expect(run("CALL sluice.drop('files')")).rejects.toMatchObject({ code: '42883' });
});

test('IMPORT FOREIGN SCHEMA registers all tables, or none', async () => {
  for (const name of ['a', 'b', 'c']) {
    await run(`CREATE TEMP TABLE ${name} (${name} int, x text) USING memory WITH ("table" = 'shop.${name}')`);
    await run(`CALL sluice.create_source('${name}')`);
  }
  await run('CREATE SERVER store FOREIGN DATA WRAPPER memory; CREATE SCHEMA shop; CREATE ROLE guest');
  const imported = () => rowsOf(client, "SELECT name FROM sluice.tables WHERE schema = 'shop' ORDER BY 1");
  const importing = (list: string) => `IMPORT FOREIGN SCHEMA shop ${list} FROM SERVER store INTO shop`;
  await run('GRANT ALL ON SCHEMA shop TO guest');
  await expect(run(`SET ROLE guest; ${importing('')}`)).rejects.toMatchObject({ code: '42501' });
  await run(importing('LIMIT TO (b)'));
  await expect(run(importing(''))).rejects.toMatchObject({ code: '42P07' });
  expect(await imported()).toEqual([['b']]);
  await run(importing('EXCEPT (b)'));
  expect(await imported()).toEqual([['a'], ['b'], ['c']]);
  expect((await run('SELECT * FROM shop.c')).fields.map(({ name }) => name)).toEqual(['c', 'x']);
});
