import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { appendFile, mkdir, readdir, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { expectShownRows, manualPage } from '../support/manual.js';
import { listenForTest } from '../support/relays.js';
import { writeFiles } from '../support/slot-tables.js';
import { rowsOf, SLUICE_BIN, startSluice, type TestSluice } from '../support/sluice.js';
import { eventually } from '../support/streams.js';

let sluice: TestSluice;
let count = 0;
beforeAll(async () => void (sluice = await startSluice()));
afterAll(() => sluice.stop());

const query = (sql: string) => sluice.query(sql);
const value = async (sql: string) => (await query(sql))[0]?.[0];
const numbersIn = (table: string) => value(`SELECT string_agg(n::text, ',' ORDER BY n) FROM ${table}`);
const failure = (sql: string) =>
  query(sql).then(
    () => 'no error',
    ({ code, message }) => `${code} ${message}`,
  );

/** A folder of numbers as a table, a local table for them, and a name for a stream between the two. */
async function setUp(files: Record<string, string> = {}, options = '') {
  const [source, sink, stream] = ['source', 'sink', 'stream'].map((noun) => `${noun}_${count}`);
  count++;
  const folder = join(sluice.fileRoot, source);
  await writeFiles(folder, files);
  await query(`
    CREATE TABLE ${source} (n int, _slot text) USING file
      WITH (path = '${source}/', header = false, settle_time = '1ms' ${options});
    CREATE TABLE ${sink} (n int)`);
  return {
    source,
    sink,
    stream,
    folder,
    create: (more = '', into = sink) =>
      `CREATE STREAM ${stream} WITH (every = '20ms' ${more}) AS INSERT INTO ${into} SELECT n FROM ${source}`,
    async put(name: string, text: string) {
      await writeFile(join(folder, '.new'), text);
      await rename(join(folder, '.new'), join(folder, name));
    },
    status: async (columns: string) =>
      (await query(`SELECT ${columns} FROM sluice.streams WHERE name = '${stream}'`))[0]?.join(' | '),
    drop: () => query(`DROP STREAM ${stream}`),
  };
}

describe('a stream', () => {
  test('keeps running totals over a join, and reads each file once', async () => {
    const { source, stream, put, status, drop } = await setUp({ 'a.csv': '1\n2\n3\n' });
    await writeFiles(sluice.fileRoot, { 'kinds.csv': 'rest,kind\n0,even\n1,odd\n' });
    await query(`
      CREATE TABLE kinds USING file WITH (path = 'kinds.csv');
      CREATE TABLE totals (kind text PRIMARY KEY, total bigint CHECK (total > 0));
      CREATE STREAM ${stream} WITH (every = '20ms') AS
        WITH named AS (SELECT rest, kind FROM kinds)
        INSERT INTO totals SELECT kind, sum(n) FROM ${source} JOIN named ON rest = n % 2 GROUP BY kind
        ON CONFLICT (kind) DO UPDATE SET total = totals.total + excluded.total`);
    await eventually(() => query('SELECT * FROM totals ORDER BY 1')).toEqual([
      ['even', '2'],
      ['odd', '4'],
    ]);

    await query(`
      ALTER TABLE totals RENAME TO sums; ALTER TABLE sums RENAME total TO amount; ALTER TABLE sums ADD note text;
      ALTER TABLE ${source} RENAME TO renamed; CREATE TABLE totals (kind text PRIMARY KEY, total bigint)`);
    await put('b.csv', '10\n');
    await eventually(() => query('SELECT kind, amount FROM sums ORDER BY 1')).toEqual([
      ['even', '12'],
      ['odd', '4'],
    ]);
    await eventually(() => status('state, lag, rows, batches, source, sink')).toBe(
      'running | 0 | 3 | 2 | renamed | sums',
    );
    await drop();
  });

  test('stops with PAUSE, goes on with RESUME, and starts anew when it is made again', async () => {
    const { sink, stream, create, put, status, drop } = await setUp({ 'a.csv': '1\n' });
    const witness = `CREATE STREAM witness WITH (every = '20ms') AS INSERT INTO seen SELECT n FROM source_${count - 1}`;
    await query(`${create()}; CREATE TABLE seen (n int); ${witness}`);
    await eventually(() => numbersIn(sink)).toBe('1');
    await query(`ALTER STREAM ${stream} PAUSE`);
    await put('b.csv', '2\n');
    await eventually(() => numbersIn('seen')).toBe('1,2');
    expect([await numbersIn(sink), await status('state, rows')]).toEqual(['1', 'paused | 1']);
    await query(`ALTER STREAM ${stream} RESUME; DROP STREAM witness`);
    await eventually(() => numbersIn(sink)).toBe('1,2');
    await query(`DROP STREAM ${stream}; ${create()}`);
    await eventually(() => numbersIn(sink)).toBe('1,1,2,2');
    await drop();
  });

  test('starts now, at a date or at the beginning, and skips what it is told to', async () => {
    const files = { '2024-01-01.csv': '1\n', '2024-01-02.csv': '2\n', '2024-01-03.csv': '3\n' };
    const starts = [
      [`start = 'now'`, '4'],
      [`start = '2024-01-02'`, '2,3,4'],
      [`start = '2024-01-02 00:00-01'`, '3,4'],
      [`start = '1h ago'`, '4'],
      [`start = beginning, skip = '2024-01-01.csv, 2024-01-03.csv'`, '2,4'],
      [`skip = '["2024-01-02.csv"]'`, '1,3,4'],
    ];
    for (const [options, expected] of starts) {
      const { sink, create, put, drop } = await setUp(files, `, date_in_name = 'yyyy-MM-dd'`);
      await query(create(`, ${options}`));
      await put('2999-01-01.csv', '4\n');
      await eventually(() => numbersIn(sink)).toBe(expected);
      await drop();
    }
  });

  test('takes a late file, and warns of one that changes after it was read', async () => {
    const { sink, folder, create, put, status, drop } = await setUp({ 'b.csv': '1\n' });
    await query(create());
    await eventually(() => numbersIn(sink)).toBe('1');
    await appendFile(join(folder, 'b.csv'), '2\n');
    await eventually(() => status('last_warning')).toMatch(/not read again: "source_\d+\/b.csv"/);
    await put('a.tmp', '3\n');
    await utimes(join(folder, 'a.tmp'), 0, 0);
    await rename(join(folder, 'a.tmp'), join(folder, 'a.csv'));
    await eventually(() => numbersIn(sink)).toBe('1,3');
    await drop();
  });

  test('waits at bad data and at a missing source, and loses nothing', async () => {
    const { sink, stream, folder, create, put, status, drop } = await setUp({
      'a.csv': '1\n',
      'b.csv': '2\nx\n',
    });
    await query(create());
    await eventually(() => status('state, lag, last_error')).toMatch(
      /^retrying \| 1 \| .*b\.csv.*line 2.*22P02/,
    );
    await put('b.csv', '2\n3\n');
    await eventually(() => numbersIn(sink)).toBe('1,2,3');

    await rename(folder, `${folder}-away`);
    await eventually(() => status('state, last_error')).toMatch(/^retrying .*no such file or folder/);
    await writeFiles(`${folder}-away`, { 'c.csv': 'y\n', 'd.csv': '4\n' });
    await rename(`${folder}-away`, folder);
    await query(`ALTER STREAM ${stream} SET (skip = 'c.csv')`);
    await eventually(() => status('state, lag, rows')).toBe('running | 0 | 4');
    expect(await numbersIn(sink)).toBe('1,2,3,4');
    await drop();
  });

  test('tells of the bad rows that its source skips', async () => {
    const { sink, create, status, drop } = await setUp({ 'a.csv': '1\nx\n2\n' }, `, on_error = 'skip'`);
    await query(create());
    await eventually(() => status('rows, last_warning')).toMatch(
      /^2 \| table "source_\d+": skipped 1 bad row$/,
    );
    expect([await numbersIn(sink), await value('SELECT raw_text FROM sluice.rejects')]).toEqual(['1,2', 'x']);
    await drop();
  });

  test('keeps its time zone, and waits no interval for a file to settle or for a backlog', async () => {
    const { source, sink, stream, drop } = await setUp(
      { 'a.csv': '0\n', 'b.csv': '3600\n' },
      ', batch_files = 1',
    );
    await query(`
      SET LOCAL timezone = 'Asia/Tokyo';
      CREATE STREAM ${stream} WITH (every = '1d') AS INSERT INTO ${sink} SELECT extract(hour FROM to_timestamp(n)) FROM ${source}`);
    await eventually(() => numbersIn(sink)).toBe('9,10');
    await drop();
  });

  test('lets go of a source that never answers', async () => {
    const { sink } = await setUp();
    const mute = createServer();
    const port = await listenForTest(mute);
    const connected = once(mute, 'connection');
    await query(`
      CREATE TABLE mute (n int) USING ftp WITH (host = '127.0.0.1', port = ${port}, path = '*.csv', timeout = '1h');
      CREATE STREAM stuck AS INSERT INTO ${sink} SELECT n FROM mute`);
    const [socket] = await connected;
    await Promise.all([once(socket.resume(), 'close'), query('ALTER STREAM stuck PAUSE')]);
    expect(await query(`SELECT state, last_error FROM sluice.streams WHERE name = 'stuck'`)).toEqual([
      ['paused', null],
    ]);
    await Promise.all([once(mute, 'connection'), query('ALTER STREAM stuck RESUME')]);
    await sluice.restart('SIGTERM');
    await query('DROP STREAM stuck');
  });

  test('goes on from its position when its query is replaced', async () => {
    const { source, sink, stream, create, put, status, drop } = await setUp({ 'a.csv': '1\n' });
    await query(`ALTER TABLE ${sink} ADD CHECK (n > 0); ${create()}`);
    await eventually(() => numbersIn(sink)).toBe('1');
    await put('b.csv', '-2\n');
    await eventually(() => status('last_error')).toContain('violates check constraint');
    await query(
      `CREATE OR REPLACE STREAM ${stream} WITH (every = '20ms') AS INSERT INTO ${sink} SELECT abs(n) FROM ${source}`,
    );
    await eventually(() => numbersIn(sink)).toBe('1,2');
    await drop();
  });

  test("has only its owner's rights, at each batch", async () => {
    const { source, sink, stream, create, put, status } = await setUp({ 'a.csv': '1\n' });
    await query(
      `CREATE ROLE ann LOGIN PASSWORD 'p'; CREATE ROLE bob LOGIN PASSWORD 'p'; GRANT INSERT ON ${sink} TO ann`,
    );
    const [ann, bob] = await Promise.all(
      ['ann', 'bob'].map((user) => sluice.connect({ user, password: 'p' })),
    );
    await expect(ann.query(create())).rejects.toMatchObject({ code: '42501' });
    await query(`GRANT SELECT ON ${source} TO ann`);
    await ann.query(create());
    await eventually(() => numbersIn(sink)).toBe('1');
    expect(await rowsOf(bob, 'SELECT name FROM sluice.streams')).toEqual([]);
    for (const sql of [
      `DROP STREAM ${stream}`,
      `ALTER STREAM ${stream} PAUSE`,
      create().replace(' ', ' OR REPLACE '),
    ])
      await expect(bob.query(sql)).rejects.toMatchObject({ code: '42501' });
    await expect(ann.query(`ALTER STREAM ${stream} OWNER TO sluice`)).rejects.toMatchObject({
      code: '42501',
    });

    await query(`REVOKE SELECT ON ${source} FROM ann; REVOKE INSERT ON ${sink} FROM ann`);
    await eventually(() => status('last_error')).toContain('permission denied');
    await put('b.csv', '2\n');
    expect(await failure('DROP ROLE ann')).toMatch(/^2BP01/);
    await query(`ALTER STREAM ${stream} OWNER TO sluice; DROP ROLE ann`);
    await eventually(() => numbersIn(sink)).toBe('1,2');
    await query(`ALTER STREAM ${stream} OWNER TO bob; DROP OWNED BY bob`);
    expect(await status('name')).toBeUndefined();
  });

  test('keeps a batch for a sink that is down, across kill -9, until it is sent or discarded', async () => {
    const { stream, source, create, put, status, drop } = await setUp({ 'a.csv': '1\n' });
    const out = join(sluice.fileRoot, 'out');
    await writeFile(out, 'a file where the folder belongs');
    await query(
      `CREATE TABLE out (n int) USING file WITH (path = 'out/deep/', format = 'json'); ${create('', 'out')}`,
    );
    await eventually(() => status('state, rows, pending_rows')).toBe('retrying | 0 | 1');
    expect(await failure(`ALTER STREAM ${stream} DISCARD PENDING`)).toMatch(/^55000/);
    await query(`ALTER STREAM ${stream} PAUSE`);
    await query(`ALTER STREAM ${stream} DISCARD PENDING`);
    expect(await status('pending_rows')).toBe('0');

    await put('b.csv', '2\n3\n');
    await query(`ALTER STREAM ${stream} RESUME`);
    await eventually(() => status('state, rows, pending_rows')).toBe('retrying | 0 | 2');
    await rm(join(sluice.fileRoot, source, 'b.csv'));
    await query('ALTER TABLE out ADD note text');
    await sluice.restart('SIGKILL');
    await rm(out);
    await eventually(() => status('state, rows, pending_rows')).toBe('running | 2 | 0');
    expect(await numbersIn('out')).toBe('2,3');
    expect(await readdir(join(out, 'deep'))).toHaveLength(1);
    await drop();
  });
});

describe('the statements', () => {
  test('belong to their transaction', async () => {
    const { sink, stream, create, status, drop } = await setUp({ 'a.csv': '1\n' });
    await query(`BEGIN; ${create(`, start = 'now'`)}`);
    expect(await status('state')).toBe('stopped');
    await query('ROLLBACK');
    expect(await status('state')).toBeUndefined();
    await query(`${create()}; BEGIN; COMMIT; BEGIN; DROP STREAM ${stream}; ROLLBACK`);
    await eventually(() => numbersIn(sink)).toBe('1');
    await drop();
  });

  test('take IF EXISTS, quoted names, comments, and neighbours of any kind', async () => {
    const { source, sink } = await setUp();
    const client = await sluice.connect();
    const create = `create /* ; */ stream if not exists "Größe; x" as insert into ${sink} select n from ${source} where _slot <> ';'`;
    const results = await client.query(`
      SELECT 'é'; ${create}; ${create}; CREATE TABLE spark USING file OPTIONS (path 'kinds.csv');
      ALTER STREAM IF EXISTS none PAUSE; ALTER STREAM "Größe; x" RENAME TO Stream; SELECT name FROM sluice.streams;
      DROP STREAM IF EXISTS none, stream CASCADE -- the end`);
    expect(
      [results]
        .flat()
        .map(({ command, rows }) => rows[0]?.name ?? command)
        .join(' '),
    ).toBe('SELECT CREATE CREATE CREATE ALTER ALTER stream DROP');
    await client.query({ name: 'prepared', text: 'DROP STREAM IF EXISTS none' });
    await expect(client.query(`SELECT 'é'; ALTER STREAM s STOP`)).rejects.toMatchObject({
      code: '42601',
      position: '28',
    });
    await expect(client.query(`SELECT 1; CREATE STREAM s AS INSERT FROM`)).rejects.toMatchObject({
      position: '37',
    });
    await expect(client.query(`DROP STREAM IF EXISTS s; SELECT nope`)).rejects.toMatchObject({
      position: '33',
    });
  });

  test('refuse what could not run', async () => {
    const { source, sink, stream, create, drop } = await setUp();
    const other = await setUp();
    await query(`CREATE TEMP TABLE passing (n int); ${create()}`);
    const insert = `INSERT INTO ${sink} SELECT n FROM`;
    const cases = {
      [create()]: /^42710 stream ".*" already exists/,
      'DROP STREAM none': /^42704 stream "none" does not exist/,
      [`CREATE STREAM s AS SELECT 1`]: /^42601 .* near "SELECT"/,
      [`CREATE STREAM s AS WITH x AS (SELECT 1) SELECT * FROM ${source}`]: /^42P17 .* must be an INSERT/,
      [`CREATE STREAM s AS ${insert} ${other.sink}`]: /^42P17 .* must read a connector's table/,
      [`CREATE STREAM s AS ${insert} ${source} JOIN passing USING (n)`]:
        /^42P17 .* temporary relation "passing"/,
      [`CREATE STREAM s AS INSERT INTO passing SELECT n FROM ${source}`]: /^42P17 .* temporary relation/,
      [`CREATE STREAM s AS INSERT INTO ${source} SELECT n FROM ${source}`]: /^42P17 .* its own source/,
      [`CREATE STREAM s AS ${insert} ${source} UNION SELECT n FROM ${other.source}`]: /^42P17 .* several/,
      [`CREATE STREAM s AS ${insert} ${source} RETURNING n`]: /^0A000 RETURNING/,
      [`CREATE STREAM s AS ${insert} ${source}, pg_class`]: /^0A000 a system catalog/,
      [`CREATE STREAM s WITH (source = '${other.source}') AS ${insert} ${source}`]: /^42P17 the source/,
      [`CREATE STREAM s WITH (evry = '1s') AS ${insert} ${source}`]: /^HV00D .* did you mean "every"/,
      [`CREATE STREAM s WITH (every = '1ms') AS ${insert} ${source}`]: /^HV024 option "every"/,
      [`CREATE STREAM s WITH (start = 'soon') AS ${insert} ${source}`]: /^HV024 option "start"/,
      [`CREATE OR REPLACE STREAM ${stream} AS ${insert} ${other.source}`]: /^42P17 cannot change the source/,
      [`ALTER STREAM ${stream} SET (start = 'now')`]: /^0A000 changing the start/,
      [`ALTER STREAM ${stream} PAUSE now`]: /^42601/,
      [`DROP TABLE ${source}`]: /^2BP01/,
      [`ALTER TABLE ${sink} DROP n`]: /^2BP01/,
      [`BEGIN READ ONLY; DROP STREAM ${stream}`]: /^25006/,
    };
    for (const [sql, error] of Object.entries(cases)) expect(await failure(sql), sql).toMatch(error);
    await query('ROLLBACK');
    await drop();
  });

  test('take the source from the option or through a view, and go with CASCADE', async () => {
    const { source, sink, stream, put, status } = await setUp({ 'a.csv': '1\n' });
    const other = await setUp({ 'a.csv': '10\n' });
    await query(`
      CREATE VIEW viewed AS SELECT n FROM ${source};
      CREATE STREAM ${stream} WITH (every = '20ms', source = 'public.${source}') AS
        INSERT INTO ${sink} SELECT a.n + b.n FROM ${other.source} AS a, viewed AS b;
      CREATE STREAM ${other.stream} AS INSERT INTO ${other.sink} SELECT a.n FROM (TABLE viewed) AS a, ${other.source}`);
    expect(await other.status('source')).toBe(source);
    await eventually(() => numbersIn(sink)).toBe('11');
    await put('b.csv', '2\n');
    await eventually(() => numbersIn(sink)).toBe('11,12');
    await query('DROP VIEW viewed CASCADE');
    expect(await status('name')).toBeUndefined();
  });

  test('run as the manual shows', async () => {
    const [script, ...others] = manualPage('streams.md').scripts;
    expect(others).toEqual([]);
    await mkdir(join(sluice.fileRoot, 'clicks'));
    await query(script.slice(0, script.indexOf('-- A moment later')));
    await vi.waitFor(() => expectShownRows(script.slice(script.indexOf('-- A moment later')), query), 30_000);
    await query('DROP STREAM count_clicks');
  });
});

test('sluice query keeps a stream, and does not run it', async () => {
  const { source, folder } = await setUp({ 'a.csv': '1\n' });
  const run = async (sql: string) => {
    const flags = ['--data-dir', `${folder}-data`, '--file-root', folder, '--format', 'csv'];
    return (await promisify(execFile)(process.execPath, [SLUICE_BIN, 'query', ...flags, sql])).stdout;
  };
  await run(`
    CREATE TABLE ${source} (n int) USING file WITH (path = '.', settle_time = '1ms'); CREATE TABLE t (n int);
    CREATE STREAM s WITH (every = '10ms') AS INSERT INTO t SELECT n FROM ${source}`);
  expect(await run('SELECT state, rows FROM sluice.streams')).toBe('state,rows\nstopped,0\n');
});
