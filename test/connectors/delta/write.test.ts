import { existsSync } from 'node:fs';
import { readdir, rm, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { describeConformance } from '../../support/conformance.js';
import { manualPage } from '../../support/manual.js';
import { seededRandom } from '../../support/seeded-random.js';
import { writeFiles } from '../../support/slot-tables.js';
import { rowsOf, startSluice } from '../../support/sluice.js';
import { deltaTables, field, metaData, protocol, struct } from './delta-tables.js';

const sluice = await startSluice();
afterAll(() => sluice.stop());
const { query } = sluice;
const { table, rows, commit, add, actions, logFile, dataFiles, filesKept } = deltaTables(sluice);

const numbers = (...values: number[]) => values.map((value) => [String(value)]);
const lasting = (name: string, columns: string, more = '') =>
  query(`CREATE TABLE ${name} (${columns}) USING file WITH (path = '${name}', format = 'delta' ${more})`);
const eventually = (sql: string) => expect.poll(() => query(sql), { timeout: 30_000 });

describeConformance('delta', {
  query,
  predicates: 10,
  newPlace: (name) => ({ connector: 'file', options: { path: name, format: 'delta', partition_by: 'flag' } }),
});

test("the manual's examples give the rows that it shows", () =>
  manualPage('delta.md').expectShownRows(query));

test('follows the save modes', async () => {
  const insert = async (save_mode: string, n: number) =>
    query(`INSERT INTO ${await table('modes', 'n int', { save_mode })} VALUES (${n})`);
  await insert('error', 1);
  await insert('append', 2);
  await insert('ignore', 3);
  await expect(insert('error', 4)).rejects.toMatchObject({ code: '58P02' });
  expect(await rows('modes', 'n int')).toEqual(numbers(1, 2));
  await insert('overwrite', 5);
  expect(await rows('modes', 'n int')).toEqual(numbers(5));
  expect(await rows('modes', 'n int', { version_as_of: '1' })).toEqual(numbers(1, 2));
});

test('keeps the types that Delta lacks, under any name', async () => {
  const columns = `n int, "Odd, 'name""" numeric, "__proto__" interval, u uuid, z timetz, j json, c char(3), m int[][], a jsonb[], i interval[]`;
  await query(`CREATE TEMP TABLE lacking (${columns});
    INSERT INTO lacking VALUES (1, 1.5, '-1 day 02:00:00.000001', gen_random_uuid(), '10:00+02', '{"a":  1}', 'x', '{{1,2},{3,NULL}}',
      ARRAY['{"a": 1}'::jsonb, '"s"', NULL], '{1 mon}');
    INSERT INTO lacking VALUES (2)`);
  await query(`INSERT INTO ${await table('lacking', columns)} TABLE lacking`);
  expect(await rows('lacking', columns)).toEqual(await query('TABLE lacking'));
});

test('any value comes back from a partition, and prunes it', async () => {
  const columns = 'n int, s text, d numeric(6,2), at timestamptz, local timestamp, f float8';
  const name = await table('parts', columns, { partition_by: 's, d, at, local, f' });
  const values = `(1, '../a b+%2F#?é=', -1.5, '1969-12-31 23:59:59.999999+00', '2020-01-01 10:00:00.5', 'NaN'),
    (2, repeat('😀', 300), 0, '2020-01-01 00:00+00', '0001-01-01', 1e-7), (3, NULL, NULL, NULL, NULL, NULL)`;
  await query(
    `CREATE TEMP TABLE same (${columns}); INSERT INTO same VALUES ${values}; INSERT INTO ${name} TABLE same`,
  );
  expect(await rows('parts', columns)).toEqual(await query('TABLE same'));
  await query("SET TimeZone = 'Asia/Tokyo'");
  for (const condition of [
    's IS NULL',
    'd < 0',
    "at = '2020-01-01 09:00'",
    'extract(year FROM local) = 2020',
  ]) {
    expect(await filesKept(`SELECT n FROM ${name} WHERE ${condition}`), condition).toBe(1);
    expect(await query(`SELECT count(*) FROM ${name} WHERE ${condition}`), condition).toEqual([['1']]);
  }
  await query('RESET TimeZone');
  await expect(query(`INSERT INTO ${name} (n, s) VALUES (4, 'x'), (5, '')`)).rejects.toThrow('an empty text');
  expect(await dataFiles('parts')).toHaveLength(3);
  await expect(
    query(`INSERT INTO ${await table('parts', '', { partition_by: 's' })} VALUES (4)`),
  ).rejects.toThrow('differs');
});

test('random changes leave what they leave in a local table', async () => {
  const { below, pick } = seededRandom(Number(process.env.DELTA_SEED ?? 1));
  const columns = 'k int, p text, v int';
  const name = await table('random', columns, { partition_by: 'p', upsert_key: 'k' });
  await query(`CALL sluice.create_source('${name}')`);
  await query(`CREATE TEMP TABLE model (${columns}, PRIMARY KEY (k))`);
  const part = () => pick(["'a'", "'b'", 'NULL']);
  const condition = () =>
    pick([`k = ${below(30)}`, `k > ${below(30)}`, `p = ${part()}`, `v % 3 = ${below(3)}`]);
  const insert = () =>
    `INSERT INTO $t SELECT k, ${part()}, ${below(9)} FROM generate_series(${below(20)}, 30, ${1 + below(5)}) AS k`;
  const changes = [
    insert,
    insert,
    () => `UPDATE $t SET ${pick(['v = v + k', `p = ${part()}`])} WHERE ${condition()}`,
    () => `DELETE FROM $t WHERE ${condition()}`,
  ];
  for (let round = 0; round < Number(process.env.DELTA_ROUNDS ?? 14); round++) {
    const statements =
      round % 9 === 8
        ? ['TRUNCATE $t', insert()]
        : Array.from({ length: 1 + below(3) }, () => pick(changes)());
    // A transaction cannot delete a row that it has upserted.
    statements.sort((a, b) => Number(b.startsWith('DELETE')) - Number(a.startsWith('DELETE')));
    await query(statements.join(';').replaceAll('$t', name));
    const upsert = ' ON CONFLICT (k) DO UPDATE SET p = excluded.p, v = excluded.v';
    await query(
      statements
        .map((sql) => sql.replace('$t', 'model') + (sql.startsWith('INSERT') ? upsert : ''))
        .join(';'),
    );
    expect(await query(`TABLE ${name} ORDER BY k`), statements.join(';')).toEqual(
      await query('TABLE model ORDER BY k'),
    );
  }
});

test('a change rewrites only the files that it must, and keeps the columns that it does not know', async () => {
  const whole = await table('narrow', 'k int, v text, other bytea');
  for (const start of [1, 2001, 4001])
    await query(
      `INSERT INTO ${whole} SELECT k, 'old', '\\x00ff' FROM generate_series(${start}, ${start} + 1999) k`,
    );
  const [first, second] = [
    (await actions('narrow', 0, 'add'))[0].path,
    (await actions('narrow', 1, 'add'))[0].path,
  ];
  // It cannot be fetched, so no statement may need it.
  await rm(join(sluice.fileRoot, 'narrow', first));
  const name = await table('narrow', 'k int, v text', { upsert_key: 'k' });
  await query(`UPDATE ${name} SET v = 'new' WHERE k = 2500`);
  expect(await actions('narrow', 3, 'remove')).toMatchObject([{ path: second }]);
  await query(
    `INSERT INTO ${name} VALUES (2501, 'a'), (NULL, 'b'), (2501, 'c'); INSERT INTO ${name} VALUES (9000, 'd')`,
  );
  expect(await actions('narrow', 4, 'remove')).toHaveLength(1);
  await query(
    `INSERT INTO ${name} SELECT k, 'range' FROM generate_series(4500, 7000) k UNION ALL SELECT NULL, 'e'`,
  );
  expect(
    await query(
      `SELECT v, other, count(*) FROM ${whole} WHERE k > 2000 OR k IS NULL GROUP BY 1, 2 ORDER BY 1`,
    ),
  ).toEqual([
    ['c', null, '1'],
    ['d', null, '1'],
    ['e', null, '1'],
    ['new', '\\x00ff', '1'],
    ['old', '\\x00ff', '2497'],
    ['range', null, '2501'],
  ]);
  await query(`TRUNCATE ${name}`);
  expect(await query(`TABLE ${name}`)).toEqual([]);
});

test('an update moves rows between more partitions than one query takes', async () => {
  const name = await table('spread', 'n int, p int', { partition_by: 'p' });
  await query(`INSERT INTO ${name} SELECT n, n % 66 FROM generate_series(1, 132) n`);
  await query(`UPDATE ${name} SET p = -1 WHERE n > 66`);
  expect(await query(`SELECT p = n % 66, count(*), sum(n) FROM ${name} GROUP BY 1 ORDER BY 1`)).toEqual([
    ['f', '66', '6567'],
    ['t', '66', '2211'],
  ]);
});

test("writes nested values in the table's own types, and refuses those that do not fit", async () => {
  const map = { type: 'map', keyType: 'integer', valueType: 'binary', valueContainsNull: false };
  const inner = struct(
    field('d', 'decimal(30,10)', {}, false),
    field('m', map),
    field('l', { type: 'array', elementType: 'date', containsNull: true }),
  );
  await commit(
    'nested',
    0,
    protocol(),
    metaData([field('b', 'byte', {}, false), field('s', inner), field('t', 'timestamp')]),
  );
  const name = await table('nested');
  const value = '{"d": 12345678901234567890.0123456789, "l": ["2020-01-01", null], "m": {"1": "\\\\x00ff"}}';
  await query(`INSERT INTO ${name} VALUES (1, '${value}'), (2, NULL)`);
  const refusals = [
    ['NULL', '23502'],
    ['128', '22003'],
    [`1, '{}'`, '23502'],
    [`1, '{"d": 1, "m": {"1": null}}'`, '23502'],
    [`1, '{"d": 1, "unknown": 1}'`, '22P02'],
    [`1, '{"d": 0.00000000001}'`, '22P02'],
    [`1, '{"d": 1, "l": {}}'`, '22P02'],
    [`1, NULL, 'infinity'`, '22008'],
  ];
  for (const [row, code] of refusals)
    await expect(query(`INSERT INTO ${name} VALUES (${row})`), row).rejects.toMatchObject({ code });
  await expect(
    query(`INSERT INTO ${await table('nested', 'b int, more int')} VALUES (1, 1)`),
  ).rejects.toMatchObject({ code: '42703' });
  expect(await rows('nested', 'b int, s jsonb')).toEqual([
    ['1', value],
    ['2', null],
  ]);
});

test('refuses to write a table with a duty that it does not fulfil', async () => {
  const plain = [field('n', 'long')];
  const annotated = (key: string) => metaData([field('n', 'long', { [key]: '1' })]);
  const refusals: [object, string][] = [
    [annotated('delta.invariants'), 'invariants'],
    [annotated('delta.generationExpression'), 'generated columns'],
    [annotated('delta.identity.start'), 'identity columns'],
    [metaData(plain, { 'delta.constraints.positive': 'n > 0' }), 'CHECK constraints'],
    [protocol(undefined, ['rowTracking']), 'feature "rowTracking"'],
    [{ protocol: { minReaderVersion: 1, minWriterVersion: 8 } }, 'writer version 8'],
  ];
  await commit('duties', 0, protocol(), metaData(plain));
  const name = await table('duties');
  await query(`INSERT INTO ${name} VALUES (1), (2)`);
  for (const [action, words] of refusals) {
    await commit('duties', 2, action);
    await expect(query(`INSERT INTO ${name} VALUES (3)`)).rejects.toMatchObject({
      code: '0A000',
      message: expect.stringContaining(words),
    });
  }
  await commit('duties', 2, metaData(plain, { 'delta.appendOnly': 'true' }));
  await query(`INSERT INTO ${name} VALUES (3)`);
  for (const sql of [`TRUNCATE ${name}`, `DELETE FROM ${name} WHERE n = 1`])
    await expect(query(sql)).rejects.toThrow('append-only');
  await commit('duties', 4, metaData(plain, { 'delta.enableChangeDataFeed': 'true' }));
  await expect(query(`UPDATE ${name} SET n = 0`)).rejects.toThrow('change data feed');
  expect(await rows('duties', 'n int')).toEqual(numbers(1, 2, 3));
});

test('writers at once lose nothing, and those in conflict change nothing', async () => {
  await lasting('race', 'k int, writer int', ", upsert_key = 'k'");
  const clients = await Promise.all([0, 1, 2, 3].map(() => sluice.connect()));
  await Promise.all(
    clients.map(async (client, writer) => {
      for (const round of [1, 2, 3])
        await client.query(`INSERT INTO race VALUES (0, ${writer}), (${10 * writer + round}, ${writer})`);
    }),
  );
  expect(await query('SELECT count(*), count(DISTINCT k) FROM race')).toEqual([['13', '13']]);
  const named = await Promise.all(
    Array.from({ length: 12 }, (_, version) => actions('race', version, 'add')),
  );
  expect(await dataFiles('race')).toEqual(
    named
      .flat()
      .map(({ path }) => path)
      .sort(),
  );

  const [slow] = clients;
  await slow.query('BEGIN; UPDATE race SET writer = 7 WHERE k = 1');
  await query('INSERT INTO race VALUES (100, 8)');
  await slow.query('COMMIT');
  for (const change of ['UPDATE race SET writer = 0 WHERE k = 1', 'TRUNCATE race']) {
    await slow.query(`BEGIN; ${change}; INSERT INTO race VALUES (101, 0)`);
    await query('UPDATE race SET writer = writer + 1 WHERE k = 1');
    await expect(slow.query('COMMIT')).rejects.toMatchObject({ code: '40001' });
  }
  expect(await rowsOf(slow, 'SELECT k, writer FROM race WHERE writer > 3 OR k > 100 ORDER BY k')).toEqual([
    ['1', '9'],
    ['100', '8'],
  ]);
});

test('a vacuum removes what has expired, and a drop the rest', async () => {
  await commit('old', 0, protocol(), metaData([field('n', 'long')], { 'delta.checkpointInterval': '2' }));
  const name = await table('old', 'n int', { save_mode: 'overwrite' });
  for (const n of [1, 2, 3]) await query(`INSERT INTO ${name} VALUES (${n})`);
  const others = ['notes.txt', '_hidden/a.parquet', 'inner/a.parquet', 'inner/_delta_log/x'];
  await writeFiles(
    join(sluice.fileRoot, 'old'),
    Object.fromEntries([...others, 'orphan.parquet'].map((file) => [file, 'x'])),
  );
  for (const file of await readdir(join(sluice.fileRoot, 'old'), { recursive: true }))
    await utimes(join(sluice.fileRoot, 'old', file), 1, 1);
  await writeFiles(join(sluice.fileRoot, 'old'), { 'under-way.parquet': 'x' });
  const exists = (file: string) => existsSync(join(sluice.fileRoot, 'old', file));

  await query(`CALL sluice.vacuum('${name}')`);
  expect([exists('orphan.parquet'), exists('under-way.parquet'), existsSync(logFile('old', 1))]).toEqual([
    false,
    true,
    false,
  ]);
  expect(await rows('old', 'n int', { version_as_of: '2' })).toEqual(numbers(2));
  await expect(query(`CALL sluice.vacuum('${name}', 1)`)).rejects.toThrow('keeps its files for 168 hours');
  await expect(query(`CALL sluice.vacuum('${name}', 'soon')`)).rejects.toMatchObject({ code: '22023' });
  await query(`CALL sluice.vacuum('${name}', 0, 'force')`);
  await expect(rows('old', 'n int', { version_as_of: '2' })).rejects.toMatchObject({ code: '58P01' });
  expect(await rows('old', 'n int')).toEqual(numbers(3));

  await expect(query(`CALL sluice.create_source('${name}')`)).rejects.toMatchObject({ code: '42P07' });
  await query(`CALL sluice.drop_source('${name}')`);
  expect(others.filter(exists)).toEqual(others);
  expect([await dataFiles('old'), await readdir(join(sluice.fileRoot, 'old/_delta_log'))]).toEqual([
    ['_hidden/a.parquet', 'inner/a.parquet'],
    [],
  ]);
  await add('plain', 'a.parquet', 'SELECT 1 n');
  const plain = await table('plain', 'n int');
  await expect(query(`INSERT INTO ${plain} VALUES (1)`)).rejects.toThrow('is no Delta table, and holds');
  await expect(query(`CALL sluice.drop_source('${plain}')`)).rejects.toMatchObject({ code: '58P01' });
  expect(await rows('plain', 'n int', { format: undefined })).toEqual(numbers(1));
});

test('a stream takes the table as it stands, then each append, and stops at a change', async () => {
  await lasting('events', 'n int, p int', ", partition_by = 'p', batch_files = 2");
  await lasting('copies', 'n int');
  await query('INSERT INTO events SELECT n, n % 5 FROM generate_series(1, 11) n');
  await query('DELETE FROM events WHERE n = 11');
  await query('CREATE TABLE late (n int)');
  await query("CREATE STREAM from_time WITH (start = '1h ago') AS INSERT INTO late SELECT n FROM events");
  await eventually("SELECT rows, last_error LIKE '%version 1 %' FROM sluice.streams").toEqual([['11', 't']]);
  await query('DROP STREAM from_time; TRUNCATE late');
  await query("CREATE STREAM copying WITH (every = '20ms') AS INSERT INTO copies SELECT n FROM events");
  await query(
    "CREATE STREAM from_now WITH (every = '20ms', start = 'now') AS INSERT INTO late SELECT n FROM events",
  );
  await query('INSERT INTO events VALUES (100, 0)');
  await eventually('SELECT sum(n) FROM late').toEqual([['100']]);
  await eventually("SELECT rows FROM sluice.streams WHERE name = 'copying'").toEqual([['11']]);
  expect(await query('SELECT sum(n) FROM copies')).toEqual([['155']]);

  const [moved] = await actions('events', 2, 'add');
  const unflagged = { partitionValues: { p: '0' }, dataChange: undefined };
  await commit(
    'events',
    3,
    await add('events', 'unflagged.parquet', 'SELECT 2000 AS n', unflagged),
    { remove: { ...moved, dataChange: false } },
    { add: { ...moved, dataChange: false } },
  );
  await query('UPDATE events SET n = -n WHERE n = 1');
  await query('INSERT INTO events VALUES (1000, 0)');
  await eventually(
    "SELECT last_error LIKE '%version 4 of the Delta table changes%' FROM sluice.streams",
  ).toEqual([['t'], ['t']]);
  await query("ALTER FOREIGN TABLE events OPTIONS (ADD on_change 'skip')");
  await eventually('SELECT sum(n) FROM copies').toEqual([['3155']]);
  await query("CALL sluice.drop_source('events')");
  await query('INSERT INTO events VALUES (1, 1)');
  await eventually("SELECT bool_and(last_error LIKE '%replaced by another%') FROM sluice.streams").toEqual([
    ['t'],
  ]);
  await query('DROP STREAM copying, from_now');
});
