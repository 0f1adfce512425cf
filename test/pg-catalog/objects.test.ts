import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { jsonForPostgres } from '../../src/pg-catalog/json-for-postgres.js';
import { rowsOf, startSluice, type TestSluice } from '../support/sluice.js';

let sluice: TestSluice;
const value = async (sql: string, values?: unknown[]) => (await sluice.query(sql, values))[0]?.[0];
const columnsOf = (table: string) =>
  sluice.query(
    `SELECT attname, format_type(atttypid, atttypmod), attnotnull, pg_get_expr(adbin, adrelid), attidentity
     FROM pg_attribute LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
     WHERE attrelid = $1::regclass AND attnum > 0 ORDER BY attnum`,
    [table],
  );

beforeAll(async () => {
  sluice = await startSluice();
  await writeFile(join(sluice.fileRoot, 'boxes.csv'), 'name,xmin,xmax\na,1,2\n');
  await sluice.query(`
    CREATE ROLE ann LOGIN PASSWORD 'secret-of-ann';
    CREATE SCHEMA shop AUTHORIZATION ann;
    CREATE TABLE shop.orders (
      id serial PRIMARY KEY, code varchar(8) NOT NULL UNIQUE, total numeric(10, 2) DEFAULT 0 CHECK (total >= 0),
      tags text[], line bigint GENERATED ALWAYS AS IDENTITY
    );
    CREATE INDEX by_total ON shop.orders (total, code);
    CREATE VIEW shop.large AS SELECT id, total FROM shop.orders WHERE total > 100`);
});
afterAll(() => sluice.stop());

describe('what is shown', () => {
  test("the mirror's own objects take no oid that a user's may need", async () => {
    expect(
      await sluice.query(`
        SELECT relname FROM pg_class WHERE oid BETWEEN 16384 AND 1000000000
        UNION SELECT nspname FROM pg_namespace WHERE oid >= 16384 ORDER BY 1`),
    ).toEqual([['large'], ['orders'], ['shop']]);
  });

  test('columns, with their types, defaults and counters', async () => {
    expect(await columnsOf('shop.orders')).toEqual([
      ['id', 'integer', 't', "nextval('shop.orders_id_seq'::regclass)", ''],
      ['code', 'character varying(8)', 't', null, ''],
      ['total', 'numeric(10,2)', 'f', '0', ''],
      ['tags', 'text[]', 'f', null, ''],
      ['line', 'bigint', 't', null, 'a'],
    ]);
  });

  test('keys, checks and indexes', async () => {
    expect(
      await sluice.query(
        "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'shop.orders'::regclass ORDER BY 1",
      ),
    ).toEqual([
      ['orders_code_key', 'UNIQUE (code)'],
      ['orders_pkey', 'PRIMARY KEY (id)'],
      ['orders_total_check', 'CHECK ((total >= (0)::numeric))'],
    ]);
    expect(await value("SELECT indexdef FROM pg_indexes WHERE indexname = 'by_total'")).toBe(
      'CREATE INDEX by_total ON shop.orders USING btree (total, code)',
    );
  });

  test('a view keeps its definition and its link to a table that changes', async () => {
    await sluice.query(
      "COMMENT ON TABLE shop.orders IS 'it''s 100%'; COMMENT ON COLUMN shop.large.id IS 'Key'",
    );
    expect(
      await sluice.query(`
        SELECT view_definition, used.table_name, obj_description('shop.orders'::regclass),
               col_description('shop.large'::regclass, 1)
        FROM information_schema.views JOIN information_schema.view_table_usage used ON view_name = views.table_name
        WHERE views.table_schema = 'shop'`),
    ).toEqual([[' SELECT id, total FROM shop.orders WHERE total > 100;', 'orders', "it's 100%", 'Key']]);
  });

  test("a view's definition names its tables as this session finds them", async () => {
    const definition = "SELECT pg_get_viewdef('public.pairs')";
    await sluice.query('CREATE TABLE é (a int); CREATE VIEW pairs AS SELECT é.a FROM é, public.é other');
    expect(await value(`SET LOCAL search_path = shop; ${definition}`)).toBe(
      ' SELECT é.a FROM "public"."é", public.é other;',
    );
    expect(await value(`ALTER TABLE é RENAME TO e; ${definition}`)).toBe(
      ' SELECT é.a FROM "public"."e" AS "é", "public"."e" other;',
    );
  });

  test('a connector table is an ordinary table, and may have the names of system columns', async () => {
    await sluice.query("CREATE TABLE boxes () USING file WITH (path = 'boxes.csv')");
    expect(await value("SELECT relkind FROM pg_class WHERE relname = 'boxes'")).toBe('r');
    expect((await columnsOf('boxes')).map(([name]) => name).slice(0, 3)).toEqual(['name', 'xmin', 'xmax']);
    await sluice.query('DROP TABLE boxes');
    expect(await value("SELECT to_regclass('boxes')")).toBeNull();
  });

  test('roles, owners and grants', async () => {
    await sluice.query(`
      CREATE ROLE readers; GRANT readers TO ann; GRANT SELECT, INSERT ON shop.orders TO readers;
      ALTER VIEW shop.large OWNER TO ann`);
    expect(
      await sluice.query(`
        SELECT pg_has_role('ann', 'readers', 'member'), has_table_privilege('ann', 'shop.orders', 'insert'),
               has_table_privilege('ann', 'shop.orders', 'delete'), has_schema_privilege('readers', 'shop', 'usage'),
               (SELECT viewowner FROM pg_views WHERE viewname = 'large')`),
    ).toEqual([['t', 't', 'f', 'f', 'ann']]);
  });

  test('a new role finds no table in information_schema', async () => {
    await sluice.query("CREATE ROLE bob LOGIN PASSWORD 'b'");
    const bob = await sluice.connect({ user: 'bob', password: 'b' });
    const tables = "SELECT table_name FROM information_schema.tables WHERE table_schema = 'shop'";
    expect(await rowsOf(bob, tables)).toEqual([]);
    await sluice.query('GRANT SELECT ON shop.orders TO bob');
    expect(await rowsOf(bob, tables)).toEqual([['orders']]);
    await expect(bob.query('TABLE pg_authid')).rejects.toMatchObject({ code: '42501' });
  });

  test('servers and roles, without their secrets', async () => {
    await sluice.query(`
      CREATE SERVER box FOREIGN DATA WRAPPER ftp OPTIONS (host '127.0.0.1', password 'secret-of-box');
      CREATE USER MAPPING FOR ann SERVER box OPTIONS (user 'ann', password 'secret-of-mapping')`);
    expect(
      await sluice.query(`
        SELECT fdwname, srvoptions, umoptions, (SELECT count(rolpassword) FROM pg_authid)
        FROM pg_foreign_server s JOIN pg_foreign_data_wrapper w ON w.oid = srvfdw JOIN pg_user_mapping ON umserver = s.oid`),
    ).toEqual([['ftp', '{host=127.0.0.1,password=********}', '{user=ann,password=********}', '0']]);
  });

  test('the system views', async () => {
    expect(
      await value("SELECT table_type FROM information_schema.tables WHERE table_name = 'query_log'"),
    ).toBe('VIEW');
  });
});

describe('awkward definitions', () => {
  test('names stay names', async () => {
    const name = `"a'; %s ""b"" \\"`;
    await sluice.query(
      `CREATE TABLE ${name} (${name} int DEFAULT 1 PRIMARY KEY CONSTRAINT "%I" CHECK (${name} > 0))`,
    );
    expect(await columnsOf(name)).toEqual([[`a'; %s "b" \\`, 'integer', 't', '1', '']]);
  });

  test("a default that only DuckDB's functions can compute", async () => {
    await sluice.query("CREATE TABLE distances (d bigint DEFAULT hamming('ab', 'ac'))");
    expect((await columnsOf('distances'))[0]?.[3]).toBe(
      "(sluice_expression('hamming(''ab'', ''ac'')'::text))::bigint",
    );
  });

  test('a table with the name of a sequence or of a catalog', async () => {
    const client = await sluice.connect();
    await client.query("CREATE TABLE counted (id serial); SELECT 'counted_id_seq'::regclass");
    await client.query('CREATE TEMP TABLE pg_class (x int); SELECT FROM pg_type LIMIT 0');
    await client.query('CREATE TABLE counted_id_seq (x int)');
    expect(
      await rowsOf(client, "SELECT relkind FROM pg_catalog.pg_class WHERE relname = 'counted_id_seq'"),
    ).toEqual([['r']]);
  });

  test("a field's name that PostgreSQL's text cannot hold", () => {
    expect(jsonForPostgres(['a\0b', '😀'.slice(0, 1), '😀'])).toBe('["a\uFFFDb","\uFFFD","😀"]');
  });

  test.each(['SCHEMA information_schema', 'SCHEMA pg_toast', 'ROLE pg_monitor'])(
    '%s is reserved',
    async (what) => {
      await expect(sluice.query(`CREATE ${what}`)).rejects.toMatchObject({
        code: expect.stringMatching(/42939|42P06/),
      });
    },
  );

  test('a table that PostgreSQL would not take is left out, with a warning', async () => {
    const client = await sluice.connect();
    const warnings: string[] = [];
    client.on('notice', ({ message }) => warnings.push(message!));
    await client.query('BEGIN; CREATE TABLE documents (body json UNIQUE); CREATE TABLE plain (x int)');
    expect(await rowsOf(client, "SELECT to_regclass('documents'), to_regclass('plain')")).toEqual([
      [null, 'plain'],
    ]);
    expect(warnings).toEqual([expect.stringContaining('table "documents" is not shown')]);
    await client.query('ROLLBACK');
  });
});

describe('who sees what, and when', () => {
  const exists = "SELECT count(*) FROM pg_class WHERE relname = 'draft'";

  test('DDL is seen at once inside its transaction, and by others after COMMIT', async () => {
    const client = await sluice.connect();
    await client.query('BEGIN; CREATE TABLE draft (a int); SAVEPOINT s');
    expect([await rowsOf(client, exists), await sluice.query(exists)]).toEqual([[['1']], [['0']]]);
    await client.query('ROLLBACK');
    expect(await rowsOf(client, exists)).toEqual([['0']]);
    await client.query(
      'CREATE TABLE draft (a int); ALTER TABLE draft RENAME a TO b; ALTER TABLE draft ADD c date',
    );
    expect((await columnsOf('draft')).map(([name]) => name)).toEqual(['b', 'c']);
  });

  test('each connection has its own temporary tables', async () => {
    const [first, second] = await Promise.all([sluice.connect(), sluice.connect()]);
    await first.query('CREATE TEMP TABLE scratch (mine int)');
    await second.query('CREATE TEMP TABLE scratch (yours int)');
    const sql = "SELECT column_name FROM information_schema.columns WHERE table_name = 'scratch'";
    expect(await Promise.all([rowsOf(first, sql), rowsOf(second, sql), sluice.query(sql)])).toEqual([
      [['mine']],
      [['yours']],
      [],
    ]);
  });

  test('oids outlast changes, rolled-back work and a restart', async () => {
    const oids = `
      SELECT c.oid, relnamespace, relowner, reltype, k.oid, conindid
      FROM pg_class c JOIN pg_constraint k ON conrelid = c.oid WHERE relname = 'orders' ORDER BY conname`;
    const before = await sluice.query(oids);
    expect(before).toHaveLength(3);
    await sluice.query('BEGIN; DROP SCHEMA shop CASCADE; SELECT FROM pg_class; ROLLBACK');
    await sluice.query('ALTER TABLE shop.orders ADD note text; ALTER SCHEMA shop RENAME TO store');
    expect(await sluice.query(oids)).toEqual(before);
    await sluice.restart();
    expect(await sluice.query(oids)).toEqual(before);
  });
});
