import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { startDynalite } from '../../support/dynalite.js';
import { postgresProgram, startPostgres } from '../../support/postgres.js';
import { startSluice } from '../../support/sluice.js';
import { withClause } from '../../support/store-tables.js';
import { startMoto } from '../stores/servers.js';

const servers = await Promise.all([startSluice(), startPostgres(), startDynalite(), startMoto({})]);
afterAll(() => Promise.all(servers.map((server) => server.stop())));
const [sluice, postgres, dynalite, moto] = servers;

async function psql(sql: string) {
  const url = `postgresql://sluice:${sluice.password}@127.0.0.1:${sluice.port}/sluice`;
  return (await promisify(execFile)(postgresProgram('psql'), ['-XAtq', '-c', sql, url])).stdout.trimEnd();
}

const direct = await postgres.connect();
await direct.query(`
  CREATE TABLE orders (id int PRIMARY KEY, customer bigint, sku int, units int);
  INSERT INTO orders SELECT n, n % 500, n % 40, 1 + n % 3 FROM generate_series(1, 20000) AS n`);
const inPostgres = { host: '127.0.0.1', port: `${postgres.port}`, user: 'postgres', table: 'orders' };
const inLake = (path: string) => ({ ...moto.options, format: 'delta', path });
await psql(`
  CREATE TABLE orders USING postgres ${withClause(inPostgres)};
  CREATE TABLE customers USING dynamodb ${withClause({ ...dynalite.options, table: 'customers', partition_key: 'id' })} AS
    SELECT n::bigint AS id, 'customer ' || n AS name FROM generate_series(0, 499) AS n;
  CREATE TABLE prices (sku int, price numeric(6,2)) USING s3 ${withClause(inLake('prices'))};
  CREATE TABLE invoices (id int, name text, total numeric(8,2)) USING s3 ${withClause({ ...inLake('invoices'), upsert_key: 'id' })};
  INSERT INTO invoices VALUES (101, 'stale', 0), (7, 'kept', 1)`);
for (const first of [0, 10, 20, 30])
  await psql(`INSERT INTO prices SELECT n, n + 0.25 FROM generate_series(${first}, ${first + 9}) AS n`);

test('one statement joins PostgreSQL, DynamoDB and Delta, moves only the rows it needs, and upserts into Delta on S3', async () => {
  const [{ Scans }] = JSON.parse(
    await psql(`EXPLAIN (ANALYZE, FORMAT JSON) INSERT INTO invoices
      SELECT orders.id, name, units * price FROM orders JOIN customers ON customers.id = customer JOIN prices USING (sku)
      WHERE orders.id BETWEEN 101 AND 103`),
  );
  const moved = Object.fromEntries(
    Scans.map(({ Table, Rows }: { Table: string; Rows: number }) => [Table, Rows]),
  );
  // Of the prices, the one file that has the three.
  expect(moved).toEqual({ orders: 3, customers: 3, prices: 10 });
  expect((await psql('SELECT * FROM invoices ORDER BY id')).split('\n')).toEqual([
    '7|kept|1.00',
    '101|customer 101|63.75',
    '102|customer 102|22.25',
    '103|customer 103|46.50',
  ]);
});

test('a commit that fails at its second source tells that the first was written', async () => {
  await expect(
    sluice.query("INSERT INTO invoices VALUES (8, 'first', 1); INSERT INTO orders VALUES (1, 1, 1, 1)"),
  ).rejects.toMatchObject({
    code: '23505',
    message: expect.stringMatching(
      /^table "orders".*the rows for "invoices" had been written by then, and stay$/,
    ),
  });
  expect(await psql('SELECT name FROM invoices WHERE id = 8')).toBe('first');
});

test('a UUID finds its row at the source, as a constant, a join key and the target of an UPDATE', async () => {
  const keys = ['0', '7', '8', 'f'].map((digit) => `${digit}0000000-0000-0000-f000-00000000000${digit}`);
  await direct.query(
    `CREATE TABLE devices AS SELECT id, n::int FROM unnest('{${keys}}'::uuid[]) WITH ORDINALITY AS u(id, n)`,
  );
  await sluice.query(`CREATE TABLE devices USING postgres ${withClause({ ...inPostgres, table: 'devices' })};
    CREATE TABLE seen AS SELECT unnest('{${keys.slice(1, 3)}}'::uuid[]) AS id`);
  const moved = async (sql: string) =>
    JSON.parse(String(await sluice.query(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`)))[0].Scans[0].Rows;
  for (const [index, key] of keys.entries()) {
    expect(await moved(`UPDATE devices SET n = -n WHERE id = '${key.toUpperCase()}'`)).toBe(1);
    expect(await sluice.query('SELECT n FROM devices WHERE id = $1', [key])).toEqual([[`${-1 - index}`]]);
  }
  const joined = 'SELECT n FROM devices JOIN seen USING (id) ORDER BY n';
  expect([await moved(joined), await sluice.query(joined)]).toEqual([2, [['-3'], ['-2']]]);
  expect(await sluice.query('SELECT count(*) FROM devices WHERE id > $1', [keys[1]])).toEqual([['2']]);
});
