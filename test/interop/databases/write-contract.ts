import { connect, createServer } from 'node:net';
import { describe, expect, test } from 'vitest';
import { listenForTest } from '../../support/relays.js';
import { failure, type Subject } from './subject.js';

/** Passes bytes to and from a local port, but breaks the connection in place of the reply to the first COMMIT. */
function replyLosingRelay(port: number) {
  let hasLost = false;
  return listenForTest(
    createServer((near) => {
      const far = connect(port, '127.0.0.1').on('error', () => near.destroy());
      let isCommitting = false;
      near.on('data', (chunk) => (isCommitting ||= !hasLost && /COMMIT(?!TED)/.test(String(chunk))));
      near.on('close', () => far.destroy()).pipe(far);
      far.on('data', (chunk) => {
        hasLost ||= isCommitting;
        if (isCommitting) near.destroy();
        else near.write(chunk);
      });
    }),
  );
}

/** What both databases do when they are written to. */
export function describeWriting(subject: Subject) {
  const { remote, query, register, using } = subject;
  const there = async (sql: string) => (await remote(sql)).map((row) => row.join());

  describe(`writing to ${subject.connector}`, () => {
    test('CREATE TABLE AS makes the table, and heeds the save mode', async () => {
      const save = (save_mode: string, n: number) =>
        query(`CREATE TEMP TABLE saved_${n} ${using({ table: 'saved', save_mode })} AS SELECT ${n} AS n`);
      const saved = () => there('SELECT n FROM saved ORDER BY n');
      await save('error', 1);
      await save('append', 2);
      await save('ignore', 3);
      await expect(save('error', 4)).rejects.toMatchObject(failure('42P07', `save_mode is 'error'`));
      expect(await saved()).toEqual(['1', '2']);
      await save('overwrite', 5);
      await query('INSERT INTO saved_5 SELECT n + step FROM saved_5, generate_series(1, 2) AS step');
      expect(await saved()).toEqual(['6', '7']);
      await query('INSERT INTO saved_5 SELECT 1 WHERE false');
      expect(await saved()).toEqual([]);
    });

    test('a table is created and dropped by a call, whatever its names hold', async () => {
      const odd = `a "b" \`c\` 'd' ?; $1`;
      const quoted = `"${odd.replaceAll('"', '""')}"`;
      const table = await register({ table: odd, primary_key: 'id' }, `id text, ${quoted} int`);
      await query(`CALL sluice.create_source('${table}')`);
      await expect(query(`CALL sluice.create_source('${table}')`)).rejects.toMatchObject({ code: '42P07' });
      await query(`INSERT INTO ${table} VALUES ('a', 1), ('A', 2), ($1, 3)`, [odd]);
      await query(`UPDATE ${table} SET ${quoted} = 4 WHERE id = $1 AND ${quoted} = 3`, [odd]);
      expect(await query(`SELECT ${quoted} FROM ${table} ORDER BY 1`)).toEqual([['1'], ['2'], ['4']]);
      await expect(query(`INSERT INTO ${table} VALUES ('a', 5)`)).rejects.toMatchObject({ code: '23505' });
      await query(`CALL sluice.drop_source('${table}')`);
      await expect(query(`TABLE ${table}`)).rejects.toMatchObject({ code: '42P01' });
    });

    test('a commit is one transaction at the source', async () => {
      await remote('CREATE TABLE whole (id int PRIMARY KEY, n int)');
      await remote('INSERT INTO whole VALUES (1, 1), (2, 2), (3, 3)');
      const [table, replaced] = [
        await register({ table: 'whole' }),
        await register({ table: 'whole', save_mode: 'overwrite' }),
      ];
      const rows = 'SELECT i, 0 FROM generate_series(10, 12000) AS i UNION ALL SELECT 10, 0';
      for (const sql of [
        `DELETE FROM ${table} WHERE id = 1; UPDATE ${table} SET n = 0; INSERT INTO ${table} ${rows}`,
        `INSERT INTO ${replaced} ${rows}`,
      ])
        await expect(query(sql)).rejects.toMatchObject({ code: '23505' });
      expect(await there('SELECT * FROM whole ORDER BY id')).toEqual(['1,1', '2,2', '3,3']);
      await query(`DELETE FROM ${table} WHERE id = 1; UPDATE ${table} SET id = id + 10, n = NULL WHERE n > 2;
        INSERT INTO ${table} VALUES (1, 5), (3, 6)`);
      expect(await there('SELECT * FROM whole ORDER BY id')).toEqual(['1,5', '2,2', '3,6', '13,']);
      await query(`TRUNCATE ${table}`);
      expect(await there('SELECT * FROM whole')).toEqual([]);
    });

    test('tables of one login are written together, or not at all', async () => {
      await remote('CREATE TABLE heads (id int PRIMARY KEY)');
      await remote('INSERT INTO heads VALUES (1)');
      const [heads, items] = [
        await register({ table: 'heads' }),
        await register({ table: 'items', primary_key: 'id' }, 'id int'),
      ];
      const write = (rows: string) =>
        query(`UPDATE ${heads} SET id = 2; INSERT INTO ${items} VALUES ${rows}`);
      await expect(write('(1), (1)')).rejects.toMatchObject(
        failure('23505', `^table "${items}": (?!.*had been written)`),
      );
      expect(await there('SELECT id FROM heads')).toEqual(['1']);
      await write('(1)');
      expect(await there('SELECT heads.id, items.id FROM heads, items')).toEqual(['2,1']);
    });

    test.each(['keyless', 'keyless_view'])('each row of %s changes once', async (name) => {
      await remote(`CREATE TABLE IF NOT EXISTS keyless (n int, unseen varchar(9))`);
      await remote(`CREATE OR REPLACE VIEW keyless_view AS SELECT * FROM keyless`);
      await remote('DELETE FROM keyless');
      await remote(`INSERT INTO keyless SELECT n, 'a' FROM ${subject.numbers(6000)}`);
      await remote(`INSERT INTO keyless VALUES (1, 'a'), (1, 'A'), (NULL, NULL), (NULL, '')`);
      const table = await register({ table: name }, 'n int');
      await query(`UPDATE ${table} SET n = n + 1; DELETE FROM ${table} WHERE n IS NULL OR n = 6001`);
      expect(await there('SELECT count(*), sum(n), min(n) FROM keyless')).toEqual(['6001,18003003,2']);
    });

    test.each(['id int PRIMARY KEY', 'id int'])('no update is lost, with %s', async (id) => {
      await remote('DROP TABLE IF EXISTS accounts');
      await remote(`CREATE TABLE accounts (${id}, balance int)`);
      await remote('INSERT INTO accounts VALUES (1, 100), (2, 100)');
      const table = await register({ table: 'accounts' });
      for (const change of [`UPDATE ${table} SET balance = balance + 1`, `DELETE FROM ${table}`]) {
        await query(`BEGIN; ${change}`);
        await remote('UPDATE accounts SET balance = balance + 10 WHERE id = 2');
        await expect(query('COMMIT')).rejects.toMatchObject(failure('40001', 'changed at the source'));
      }
      await query(`BEGIN; UPDATE ${table} SET balance = 0 WHERE id = 1`);
      await remote('UPDATE accounts SET balance = balance + 10 WHERE id = 2');
      await query('COMMIT');
      expect(await there('SELECT * FROM accounts ORDER BY id')).toEqual(['1,0', '2,130']);
    });

    test('writers that race lose nothing', async () => {
      await query(`CREATE TABLE raced (id int, n int) ${using({ table: 'raced', primary_key: 'id' })}`);
      const sessions = await Promise.all([1, 2, 3, 4].map(() => subject.session()));
      await Promise.all(sessions.map((session, id) => session(`INSERT INTO raced VALUES (${id}, 0)`)));
      const add = (session: (typeof sessions)[0]): Promise<unknown> =>
        session('UPDATE raced SET n = n + 1').catch((error) =>
          error.code === '40001' ? add(session) : Promise.reject(error),
        );
      await Promise.all(sessions.map(add));
      expect(await there('SELECT count(*), sum(n) FROM raced')).toEqual(['4,16']);
    });

    test('a commit whose reply is lost says so, and a stream does not repeat it', async () => {
      await remote('CREATE TABLE sunk (n int)');
      const through = async () =>
        using({ table: 'sunk', port: String(await replyLosingRelay(Number(subject.options.port))) });
      await query(`CREATE TABLE unsure (n int) ${await through()}`);
      await expect(query('INSERT INTO unsure VALUES (1)')).rejects.toMatchObject(
        failure('08007', 'not known whether'),
      );

      await query(`CREATE TABLE sink (n int) ${await through()};
        CREATE TABLE drops (n int) USING file WITH (path = 'drops/', format = 'csv')`);
      await query('INSERT INTO drops VALUES (2)');
      await query(`CREATE STREAM drain WITH (every = '10ms') AS INSERT INTO sink SELECT n FROM drops`);
      const progress = () => query(`SELECT rows, last_error LIKE '%not known whether%' FROM sluice.streams`);
      await expect.poll(progress, { timeout: 20_000 }).toEqual([['1', 't']]);
      await query('INSERT INTO drops VALUES (3)');
      await expect.poll(progress, { timeout: 20_000 }).toEqual([['2', 't']]);
      await query('DROP STREAM drain');
      expect(await there('SELECT n FROM sunk ORDER BY n')).toEqual(['1', '2', '3']);
    });

    test('the source fills in what an INSERT leaves to it', async () => {
      await remote(`CREATE TABLE filled (id serial, n int, twice int GENERATED ALWAYS AS (n * 2) STORED,
        state varchar(9) NOT NULL DEFAULT 'new')`);
      await query(`INSERT INTO ${await register({ table: 'filled' })} (n) VALUES (4), (5)`);
      expect(await there('SELECT * FROM filled ORDER BY id')).toEqual(['1,4,8,new', '2,5,10,new']);
    });

    test('a value that the source would round is refused', async () => {
      await remote('CREATE TABLE narrow (price decimal(6,2), whole int, day date, at time(0))');
      const table = await register(
        { table: 'narrow' },
        'price numeric, whole numeric, day timestamp, at time',
      );
      for (const [column, value] of Object.entries({
        price: 1.005,
        whole: 0.5,
        day: '2020-01-01 00:00:01',
        at: '10:00:00.5',
      })) {
        await expect(query(`INSERT INTO ${table} (${column}) VALUES ('${value}')`)).rejects.toMatchObject(
          failure('22000', `"${column}".*cannot hold ${value}`),
        );
      }
      await query(`INSERT INTO ${table} VALUES (1.50, 2.0, '2020-01-01', '10:00')`);
      expect(await query(`TABLE ${table}`)).toEqual([['1.5', '2', '2020-01-01 00:00:00', '10:00:00']]);
    });
  });
}
