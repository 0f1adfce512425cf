import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Sluice } from '../../dist/server/sluice.js';
import { rowsOf as rowsIn } from '../../dist/types/row-batch.js';
import { rowsOf, startSluice } from '../support/sluice.js';

const home = await mkdtemp(join(tmpdir(), 'sluice-init-'));
afterAll(() => rm(home, { recursive: true }));

describe('applying again', async () => {
  const root = join(home, 'files');
  await mkdir(join(root, 'in'), { recursive: true });
  await writeFile(join(root, 'in/a.csv'), 'a,b\n1,x\n');
  await writeFile(join(root, 'other.csv'), 'c,b\n2,y\n');
  const sluice = await Sluice.open({ dataDirectory: join(home, 'data'), fileRoots: [root] });
  afterAll(() => sluice.close());

  const apply = (...texts: string[]) =>
    sluice.initialize(texts.map((sql, at) => ({ name: `file${at + 1}`, sql })));
  async function ask(sql: string, server = sluice) {
    const rows: string[] = [];
    await server.run(sql, { rows: (batch) => void rows.push(...rowsIn(batch).map((row) => row.join(':'))) });
    return rows.join(' ');
  }
  const definitions = (server = sluice) =>
    ask('SELECT sql FROM sluice.definitions ORDER BY position', server);

  test('changes nothing, whatever the files create', async () => {
    const files = [
      `CREATE SCHEMA app; SET search_path = app;
       CREATE ROLE readers; CREATE USER bi PASSWORD 'bi' IN ROLE readers;
       CREATE SERVER disk FOREIGN DATA WRAPPER file OPTIONS (path 'in');
       ALTER SERVER disk OPTIONS (ADD header 'true');
       CREATE USER MAPPING FOR bi SERVER disk OPTIONS (workbook_password 'x');
       CREATE FOREIGN TABLE inferred () SERVER disk OPTIONS (path '*.csv'); ALTER TABLE inferred ALTER a TYPE int;
       ALTER TABLE inferred ADD _slot_size bigint, DROP _slot_date; ALTER TABLE inferred OPTIONS (ADD delimiter ',');
       CREATE FOREIGN TABLE declared (a int) SERVER disk; ALTER TABLE declared ADD COLUMN b text;
       CREATE OR REPLACE VIEW spark USING file OPTIONS (path 'other.csv');
       CREATE TABLE written USING file WITH (path = 'out/', format = 'csv') AS SELECT 1 AS n;
       CREATE TABLE seeded (id serial, n int); ALTER TABLE seeded ADD PRIMARY KEY (id); CREATE INDEX ON seeded (n);
       INSERT INTO seeded (n) VALUES (1); INSERT INTO seeded (n) VALUES (1); UPDATE seeded SET n = n + 1;
       ALTER TABLE seeded RENAME n TO m;
       CREATE TABLE copied AS TABLE seeded; CREATE TABLE sunk (a int);
       CREATE VIEW joined AS SELECT a, c FROM inferred, spark; GRANT SELECT ON joined TO readers;
       CREATE STREAM sinking AS INSERT INTO sunk SELECT a FROM declared; COMMENT ON COLUMN declared.a IS 'first'`,
      'INSERT INTO app.written VALUES (2); INSERT INTO app.seeded (m) VALUES (9)',
    ];
    await apply(...files);
    const before = await definitions();
    await sluice.run('DELETE FROM app.seeded WHERE id = 1; CREATE VIEW own AS SELECT b FROM app.declared');
    // The columns that were inferred need no second look at the source.
    await rm(join(root, 'other.csv'));
    await apply(...files.map((sql) => `-- edited\r\n${sql.replaceAll('; INSERT INTO', ';insert\ninto')}`));
    expect(await ask('TABLE own; DROP VIEW own')).toBe('x');
    expect(await definitions()).toBe(before);
    expect(await ask('SELECT * FROM app.seeded ORDER BY id')).toBe('2:2 3:9');
    expect(await ask('SELECT n FROM app.written UNION ALL SELECT count(*) FROM app.copied ORDER BY 1')).toBe(
      '1 2 2',
    );
    expect(await readdir(join(root, 'out'))).toHaveLength(2);
    await writeFile(join(root, 'other.csv'), 'c,b\n2,y\n');
  });

  test('takes an export', async () => {
    const exported = await definitions();
    const copy = await Sluice.open({ dataDirectory: join(home, 'copy'), fileRoots: [root] });
    onTestFinished(() => copy.close());
    for (const name of ['first', 'second']) await copy.initialize([{ name, sql: exported }]);
    expect(await definitions(copy)).toBe(exported);
  });

  test('takes edited definitions, and keeps what refers to them', async () => {
    await apply(`CREATE USER boss SUPERUSER PASSWORD 'x'; CREATE SERVER s FOREIGN DATA WRAPPER file OPTIONS (path 'in');
      CREATE FOREIGN TABLE t (a int, b text) SERVER s OPTIONS (path 'a.csv'); CREATE VIEW v AS SELECT a, b FROM t`);
    await sluice.run('CREATE VIEW by_hand AS SELECT t.b, v.b AS c FROM t, v; GRANT SELECT ON t TO boss');
    await apply(`CREATE USER boss; CREATE SERVER s FOREIGN DATA WRAPPER file;
      CREATE FOREIGN TABLE t (b text, c int) SERVER s OPTIONS (path 'other.csv'); CREATE VIEW v AS SELECT b, c FROM t`);
    expect(await ask('TABLE v')).toBe('y:2');
    expect(await ask('TABLE by_hand')).toBe('y:y');
    expect(await ask('SET ROLE boss; TABLE t')).toBe('y:2');
    await expect(ask('SET ROLE boss; TABLE v')).rejects.toMatchObject({ code: '42501' });
  });

  test('runs what is added for a table once, and refuses an edit of what has run', async () => {
    const made = 'CREATE TABLE codes (n int);\nINSERT INTO codes VALUES (1);\n';
    const grown = `${made}ALTER TABLE codes ADD note text; INSERT INTO codes VALUES (2, 'two')`;
    for (const sql of [made, grown, grown, made]) await apply(sql);
    for (const [edit, place] of [
      [grown.replace('(1)', '(1), (3)'), 2],
      [grown.replace('n int', 'n bigint'), 1],
    ] as const) {
      await expect(apply(edit)).rejects.toMatchObject({
        code: '55000',
        message: expect.stringContaining(
          `file1, statement ${place}: table "codes" was ${place === 1 ? 'built' : 'filled'} by another statement`,
        ),
      });
    }
    expect(await ask('TABLE codes ORDER BY n')).toBe('1: 2:two');
    for (const n of [5, 6]) await apply(`DROP TABLE IF EXISTS codes; ${made.replace('1', String(n))}`);
    expect(await ask('TABLE codes')).toBe('6');
  });

  test('keeps no trace of a file whose commit fails', async () => {
    const sql = `CREATE TABLE late USING file WITH (path = 'late.csv', save_mode = 'error') AS SELECT 1 AS n; SELECT 1`;
    await writeFile(join(root, 'late.csv'), 'n\n0\n');
    await expect(apply('SELECT 1', sql)).rejects.toThrow('file2, at its end: table "late"');
    await rm(join(root, 'late.csv'));
    await apply(sql);
    expect(await ask('TABLE late')).toBe('1');
  });

  test('leaves IF NOT EXISTS, and the tables of others, as they are', async () => {
    for (const path of ['first', 'second']) {
      await apply(`CREATE TABLE IF NOT EXISTS starts (n int); INSERT INTO starts VALUES (1);
        CREATE SERVER IF NOT EXISTS kept FOREIGN DATA WRAPPER file OPTIONS (path '${path}')`);
    }
    expect(
      await ask(
        "SELECT count(*), (SELECT options ->> 'path' FROM sluice.servers WHERE name = 'kept') FROM starts",
      ),
    ).toBe('2:first');
    for (const [sql, code] of [
      ['CREATE TABLE starts (n int)', '42P07'],
      ["CREATE TABLE starts (n int) USING file WITH (path = 'in/')", '42P07'],
      ['CREATE VIEW starts AS SELECT 1', '42P07'],
      ['CREATE SERVER kept FOREIGN DATA WRAPPER ftp', '42710'],
      ['CREATE ROLE sluice', '42710'],
    ])
      await expect(apply(sql), sql).rejects.toMatchObject({ code });
    await expect(sluice.run('CREATE SERVER kept FOREIGN DATA WRAPPER file')).rejects.toMatchObject({
      code: '42710',
    });
  });
});

test('a frozen catalog is changed by the init files alone', async () => {
  const file = join(home, 'replica.sql');
  const sql = `CREATE USER bi PASSWORD 'bi'; CREATE SERVER disk FOREIGN DATA WRAPPER file; CREATE TABLE kept (n int);
    CREATE FOREIGN TABLE files (n int) SERVER disk OPTIONS (path 'files/'); INSERT INTO files VALUES (1);
    CREATE STREAM copying WITH (every = '1h', start = '2100-01-01') AS INSERT INTO kept SELECT n FROM files;`;
  await writeFile(file, sql);
  const sluice = await startSluice({ args: ['--init', file], env: { SLUICE_FREEZE_CATALOG: 'true' } });
  try {
    for (const refused of [
      'CREATE TABLE more (n int)',
      'SELECT 1 INTO more',
      'CREATE VIEW more AS SELECT 1',
      'CREATE INDEX ON kept (n)',
      'ALTER TABLE kept ADD m int',
      "ALTER SERVER disk OPTIONS (ADD header 'true')",
      'DROP TABLE files CASCADE',
      'DROP STREAM copying',
      "ALTER STREAM copying SET (every = '1s')",
      'GRANT SELECT ON kept TO bi',
      "ALTER ROLE bi PASSWORD 'other'",
      "ALTER ROLE bi SET TimeZone = 'Asia/Tokyo'",
      "COMMENT ON TABLE kept IS 'x'",
    ]) {
      await expect(sluice.query(refused), refused).rejects.toMatchObject({
        code: '25006',
        message: expect.stringContaining('the catalog is frozen'),
      });
    }
    await sluice.query(`CREATE TEMP TABLE mine USING file WITH (server = 'disk', path = 'files/');
      CREATE TEMP VIEW seen AS TABLE mine; DROP VIEW seen; TRUNCATE kept; INSERT INTO kept SELECT n + 1 FROM mine`);
    await sluice.query('ALTER STREAM copying PAUSE');

    await writeFile(file, `${sql} GRANT SELECT ON kept, files TO bi`);
    await sluice.restart();
    const bi = await sluice.connect({ user: 'bi', password: 'bi' });
    expect(await rowsOf(bi, 'SELECT * FROM kept, files')).toEqual([['2', '1']]);
    expect(await sluice.query('SELECT state FROM sluice.streams')).toEqual([['paused']]);
  } finally {
    await sluice.stop();
  }
});
