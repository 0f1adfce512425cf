import { afterAll, beforeAll, expect, test } from 'vitest';
import { CATALOG_RELATIONS } from '../../src/pg-catalog/catalog-names.js';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice();
  await sluice.query(`
    CREATE TABLE wanted (name text); INSERT INTO wanted VALUES ('wanted'), ('absent');
    CREATE TABLE pg_notes (note text); INSERT INTO pg_notes VALUES ('mine');
    CREATE TABLE public.pg_am (amname text); INSERT INTO public.pg_am VALUES ('mine');
    ALTER TABLE public.pg_am ALTER amname TYPE varchar(9)`);
});
afterAll(() => sluice.stop());

test("the names that are routed are all of pg_catalog's", async () => {
  const names = await sluice.query(
    "SELECT relname FROM pg_class WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind IN ('r', 'v')",
  );
  expect(new Set(names.flat())).toEqual(CATALOG_RELATIONS);
});

test.each([
  ["SELECT 'int4'::regtype", 'integer'],
  ['SELECT format_type(1043, 14)', 'character varying(10)'],
  ["SELECT (information_schema._pg_expandarray('{7}'::int[])).x", '7'],
  ['SELECT pg_advisory_unlock_all()', ''],
  ["SELECT 'pg_class' FROM wanted LIMIT 1 -- pg_catalog.pg_class", 'pg_class'],
  ['SELECT note FROM pg_notes', 'mine'],
  ['SELECT min(amname) FROM pg_am', 'brin'],
  ['SET LOCAL search_path = public, pg_catalog; SELECT min(amname) FROM pg_am', 'mine'],
  [
    'SET LOCAL search_path = information_schema; SELECT catalog_name FROM information_schema_catalog_name',
    'sluice',
  ],
  ['WITH pg_class AS (TABLE wanted) SELECT count(*) FROM pg_class', '2'],
  [
    "WITH wanted AS (SELECT 'wanted'::regclass AS id) SELECT relname FROM pg_class JOIN wanted ON oid = id",
    'wanted',
  ],
  ['WITH wanted AS (TABLE wanted) SELECT count(*) FROM wanted, pg_database', '2'],
  ['WITH a AS (TABLE wanted), wanted AS (SELECT 1) SELECT count(*) FROM a, pg_database', '2'],
  ['SELECT (WITH wanted AS (SELECT 1) SELECT 0) + count(*) FROM wanted, pg_database', '2'],
  ['SELECT name FROM wanted JOIN information_schema.tables ON table_name = name', 'wanted'],
  ["SELECT count(*) FROM sluice.tables JOIN pg_tables ON tablename = name WHERE schemaname = 'public'", '3'],
  ['CREATE TEMP TABLE copied AS SELECT datname FROM pg_database; TABLE copied', 'sluice'],
])('%s', async (sql, expected) => {
  expect(await sluice.query(sql)).toEqual([[expected]]);
});

test.each([
  ['SELECT to_regclass(name) FROM wanted', '0A000'],
  ['SELECT name::regclass FROM wanted', '0A000'],
  ['CREATE VIEW classes AS SELECT relname FROM pg_class', '0A000'],
  ['BEGIN ISOLATION LEVEL REPEATABLE READ; LOCK wanted', '0A000'],
  ['BEGIN; LOCK wanted IN ACCESS SHARE MODE', '0A000'],
  ['DELETE FROM pg_catalog.pg_description', '42501'],
  ['SELECT FROM pg_catalog.pg_nothing', '42P01'],
  ['SELECT FROM pg_class, nothing', '42P01'],
])('%s fails with %s', async (sql, code) => {
  await expect((await sluice.connect()).query(sql)).rejects.toMatchObject({ code });
});

test("a catalog that is joined to a user's table is still read with the role's rights", async () => {
  const client = await sluice.connect();
  await client.query('CREATE ROLE ann; GRANT SELECT ON wanted TO ann; SET ROLE ann');
  await expect(client.query('SELECT FROM wanted, pg_authid')).rejects.toMatchObject({ code: '42501' });
});

test.each(['', "SELECT 'é';\n  ", 'BEGIN; DECLARE c CURSOR WITH HOLD FOR ', 'PREPARE p (int) AS '])(
  'an error points into the text after %j',
  async (before) => {
    const sql = `${before}SELECT nothing FROM pg_class`;
    await expect((await sluice.connect()).query(sql)).rejects.toMatchObject({
      code: '42703',
      position: String(sql.indexOf('nothing') + 1),
    });
  },
);

test.each(['pg_class', 'pg_index', 'pg_proc', 'pg_roles', 'pg_enum', 'information_schema.columns'])(
  "%s has the same rows beside a user's table",
  async (name) => {
    const beside = await sluice.query(`SELECT c.* FROM ${name} c WHERE EXISTS (TABLE wanted)`);
    expect(beside.map(String).sort()).toEqual((await sluice.query(`TABLE ${name}`)).map(String).sort());
  },
);

test('cursors and PREPARE', async () => {
  const client = await sluice.connect();
  await client.query('BEGIN; DECLARE "for" CURSOR FOR SELECT amname FROM pg_am ORDER BY 1; MOVE 1 IN "for"');
  expect(await rowsOf(client, 'FETCH 2 FROM "for"')).toEqual([['btree'], ['gin']]);
  await client.query(
    'PREPARE kind AS SELECT relkind FROM pg_class WHERE oid = $1::regclass AND relkind <> $2',
  );
  expect(await rowsOf(client, "EXECUTE kind ('wanted', 'v')")).toEqual([['r']]);
});

test("fields have PostgreSQL's types, and name their catalog", async () => {
  const client = await sluice.connect();
  const { fields } = await client.query('SELECT relname, relkind FROM pg_class WHERE oid = $1', [1259]);
  expect(fields).toMatchObject([
    { dataTypeID: 19, tableID: 1259, columnID: 2 },
    { dataTypeID: 18, tableID: 1259 },
  ]);
});
