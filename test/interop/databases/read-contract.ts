import { connect, createServer } from 'node:net';
import { serialize } from 'pg-protocol';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../support/free-port.js';
import { cuttingRelay, listenForTest } from '../../support/relays.js';
import { expectEvenSplits, readSplits } from '../../support/splits.js';
import { failure, type Subject } from './subject.js';

/** What both databases do when they are read. */
export async function describeReading(subject: Subject) {
  const { remote, query, register, moved, using } = subject;
  await remote(`CREATE TABLE sales AS SELECT n AS id, CASE WHEN n % 100 > 0 THEN n % 7 END AS shop,
    CAST(n / 100.0 AS decimal(12,2)) AS amount, CAST('2020-01-01' AS date) + INTERVAL '1' DAY AS sold
    FROM ${subject.numbers(20_000)}`);
  await remote('ALTER TABLE sales ADD PRIMARY KEY (id)');
  await remote(`UPDATE sales SET sold = '2024-05-06' WHERE id % 3 = 0`);
  const sales = await register({ table: 'sales' });
  const TOTALS = [['20000', '200010000', '19800']];
  const totals = (table: string) => query(`SELECT count(*), sum(id + 0), count(shop) FROM ${table}`);

  describe(`reading ${subject.connector}`, () => {
    test('only the wanted rows leave the source', async () => {
      for (const [sql, rows] of [
        [`SELECT * FROM ${sales} WHERE id IN (5, 6) OR amount > 199.985`, 4],
        [`SELECT * FROM ${sales} LIMIT 3`, 3],
        [`SELECT id FROM ${sales} WHERE shop = 2 ORDER BY amount DESC LIMIT 5`, 5],
        [`SELECT shop, count(*), sum(amount), min(sold) FROM ${sales} WHERE id > 10 GROUP BY shop`, 8],
        [`SELECT count(*) FROM ${sales}`, 1],
      ] as const)
        expect(await moved(sql), sql).toBe(rows);
    });

    test('splits are ranges of the key with equal rows, however the keys lie', async () => {
      const isPostgres = subject.connector === 'postgres';
      const keys = [
        ['bigint', 'n * n * n - 500'],
        ['varchar(40)', `concat(CASE WHEN n % 2 = 0 THEN 'a''' ELSE 'B' END, n)`],
        ['date', isPostgres ? `date '2024-01-01' + n` : `date '2024-01-01' + INTERVAL n DAY`],
        ...(isPostgres
          ? [
              ['uuid', 'md5(n::text)::uuid'],
              ['timestamptz', 'to_timestamp(n * n / 7.0)'],
            ]
          : [['timestamp', 'from_unixtime(1700000000 + n * n)']]),
      ];
      for (const [index, [type, key]] of keys.entries()) {
        await remote(
          `CREATE TABLE keyed_${index} (n int, "Key" ${type}, PRIMARY KEY ("Key", n))`.replaceAll(
            '"',
            isPostgres ? '"' : '`',
          ),
        );
        await remote(`INSERT INTO keyed_${index} SELECT n, ${key} FROM ${subject.numbers(320)}`);
        const table = await register({ table: `keyed_${index}` });
        const [{ predicate }] = await expectEvenSplits(subject, table, { total: 320, slack: 0 });
        // Executors may be in different time zones.
        if (type.startsWith('timestamp')) expect(predicate).toMatch(/\+00'\)$/);
      }
      const few = { query: 'SELECT * FROM sales WHERE id <= 700' };
      const byShop = await register({ ...few, partition_column: 'shop' });
      await expectEvenSplits(subject, byShop, { count: 7, total: 700 });
      for (const whole of [await register(few), await register({ table: 'keyed_0' }, 'n int')])
        expect(await readSplits(subject, whole, 4)).toMatchObject([{ predicate: 'true' }]);
    });

    test('a query is a table, which filters reach and writes do not', async () => {
      const shops = await register({
        query: 'SELECT shop, sum(amount) AS total FROM sales GROUP BY shop -- all;',
      });
      expect(await query(`SELECT total::numeric(12,2) FROM ${shops} WHERE shop IS NULL`)).toEqual([
        ['20100.00'],
      ]);
      expect(await moved(`SELECT * FROM ${shops} WHERE shop = 3`)).toBe(1);
      for (const sql of [`INSERT INTO ${shops} VALUES (1, 1)`, `DELETE FROM ${shops}`])
        await expect(query(sql)).rejects.toMatchObject(failure('42809', 'stands for a query'));
    });

    test.each([
      ['id', '8'],
      ['shop', '8'],
      ['sold', '2'],
      ['amount', '1'],
    ])('ranges of %s have each row once, with %s connections', async (partition_column, connections) => {
      const table = await register({ table: 'sales', partition_column, partitions: '12', connections });
      expect(await totals(table)).toEqual(TOTALS);
      expect(await query(`SELECT id FROM ${table} WHERE id = 7 OR id < 0`)).toEqual([['7']]);
      expect(await query(`SELECT id FROM ${table} WHERE id < 0`)).toEqual([]);
    });

    test('a declared type that differs is read from the text, and keeps its own order', async () => {
      await remote(`CREATE TABLE mixed (id int PRIMARY KEY, code varchar(9), half decimal(3,1))`);
      await remote(
        `INSERT INTO mixed VALUES (9, '007', 1.0), (10, '7', 2.5), (11, '', NULL), (12, '10', 3.0)`,
      );
      const table = await register({ table: 'mixed' }, 'id text, code int, half int');
      const ids = async (rest: string) => (await query(`SELECT id FROM ${table} ${rest}`)).flat();
      expect(await ids('WHERE code = 7 ORDER BY id')).toEqual(['10', '9']);
      expect(await ids('WHERE code IS NULL')).toEqual(['11']);
      expect(await ids(`WHERE id > '12'`)).toEqual(['9']);
      expect(await ids('ORDER BY id LIMIT 1')).toEqual(['10']);
      expect(await query(`SELECT count(code), max(code), min(id) FROM ${table}`)).toEqual([
        ['3', '10', '10'],
      ]);
      expect(await ids(`WHERE id IN ('9', '010', 'x')`)).toEqual(['9']);
      expect(await moved(`SELECT id FROM ${table} WHERE id IN ('9', '010', 'x')`)).toBe(1);
      await expect(query(`SELECT half FROM ${table}`)).rejects.toMatchObject(
        failure('22P02', /column "half".*2\.5/),
      );
    });

    test('faults are named', async () => {
      const port = String(await freePort());
      const silent = String(await listenForTest(createServer()));
      for (const [options, code, message] of [
        [{ table: 'nothing' }, '42P01', 'no table "nothing"'],
        [{}, 'HV00J', '"table" or "query" is required'],
        [{ table: 'sales', query: 'SELECT 1' }, 'HV024', 'along with "table"'],
        [{ query: 'SELECT FROM WHERE' }, '42601', 'syntax'],
        [{ table: 'sales', dbname: 'nothing' }, '3D000', 'nothing'],
        [{ table: 'sales', host: '/tmp' }, 'HV024', '"host" must be'],
        [{ table: 'sales', port }, '08001', 'connection refused'],
        [{ table: 'sales', port: silent, timeout: '100ms' }, '08006', 'silent for too long'],
      ] as const)
        await expect(register(options), message).rejects.toMatchObject(failure(code, message));
      const wrong = await register({ table: 'sales' }, 'price int');
      await expect(query(`TABLE ${wrong}`)).rejects.toMatchObject(failure('42703', 'no column "price"'));
    });

    test('a broken connection never shortens the answer', async () => {
      const through = async (times?: number, partition_column?: string) => {
        const port = String(await cuttingRelay(Number(subject.options.port), 50_000, times));
        return totals(await register({ table: 'sales', port, partition_column, partitions: '2' }));
      };
      expect(await through(1)).toEqual(TOTALS);
      await expect(through()).rejects.toMatchObject(failure('08006', 'broke'));
      await expect(through(undefined, 'id')).rejects.toMatchObject(failure('08006', 'broke'));
    });

    test('connections are kept, bounded, and replaced when the source drops them', async () => {
      const ids = async () => (await remote(subject.sessions)).map(([id]) => id!);
      const before = await ids();
      await query(`CREATE TABLE pooled () ${using({ table: 'sales', connections: '3' })}`);
      const sessions = await Promise.all(Array.from({ length: 6 }, () => subject.session()));
      const lookUp = (session: (typeof sessions)[0]) => session('SELECT shop FROM pooled WHERE id = 9');
      expect(await Promise.all(sessions.map(lookUp))).toEqual(sessions.map(() => [['2']]));
      const opened = (await ids()).filter((id) => !before.includes(id));
      expect(opened.length).toBeGreaterThan(0);
      expect(opened.length).toBeLessThanOrEqual(3);
      for (const id of opened) await remote(subject.endSession(id));
      expect(await lookUp(sessions[0])).toEqual([['2']]);
    });

    test('a cancel ends the query at the source', async () => {
      const sleepers = async () =>
        (await remote(subject.sessions)).filter(([, sleeps]) => sleeps === '1').length;
      await query(`CREATE TABLE slow (z text) ${using({ query: subject.sleep, connections: '1' })}`);
      const client = await subject.sluice.connect();
      const { processID, secretKey } = client as unknown as Record<string, number>;
      const outcome = client.query('TABLE slow').catch((error) => error.code);
      await expect.poll(sleepers, { timeout: 20_000 }).toBe(1);
      connect(subject.sluice.port, '127.0.0.1').resume().end(serialize.cancel(processID, secretKey));
      expect(await outcome).toBe('57014');
      await expect.poll(sleepers, { timeout: 20_000 }).toBe(0);
      expect(await totals(await register({ table: 'sales', connections: '1' }))).toEqual(TOTALS);
    });

    test('a role names tables on a server, and only the administrator a query', async () => {
      const options = Object.entries(subject.options).map(([name, value]) => `"${name}" '${value}'`);
      await query(`CREATE SERVER db FOREIGN DATA WRAPPER ${subject.connector} OPTIONS (${options.join()});
        CREATE ROLE ann LOGIN PASSWORD 'ann'; GRANT USAGE ON FOREIGN SERVER db TO ann;
        CREATE SCHEMA imported AUTHORIZATION ann`);
      const ann = await subject.session('ann');
      await expect(
        ann(`CREATE FOREIGN TABLE imported.q () SERVER db OPTIONS (query 'SELECT 1')`),
      ).rejects.toMatchObject(failure('42501', '"query"'));
      await remote('CREATE VIEW big_sales AS SELECT id FROM sales WHERE id > 19998');
      await ann(
        `IMPORT FOREIGN SCHEMA ${subject.schema} LIMIT TO (sales, big_sales) FROM SERVER db INTO imported`,
      );
      expect(await ann('SELECT sum(shop) FROM imported.sales JOIN imported.big_sales USING (id)')).toEqual([
        ['0'],
      ]);
      await expect(ann('IMPORT FOREIGN SCHEMA nothing FROM SERVER db INTO imported')).rejects.toMatchObject(
        failure('3F000', 'no schema "nothing"'),
      );
    });
  });
}
