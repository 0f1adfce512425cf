import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { FIXTURE_COLUMNS } from '../../../src/conformance/fixture.js';
import { newServer, outcomeOfCheck, serverChecker } from '../../support/check-server.js';
import { byPort, describeConformance, exhaustive, networkOf } from '../../support/conformance.js';
import { manualPage } from '../../support/manual.js';
import { startMariadb } from '../../support/mariadb.js';
import { startSluice } from '../../support/sluice.js';
import { describeReading } from './read-contract.js';
import { BEYOND_LATIN, CONFUSABLE, expectSameAnswers } from './same-answers.js';
import { failure, subjectOf } from './subject.js';
import { selfSigned, testTls } from './tls-contract.js';
import { describeWriting } from './write-contract.js';

const pem = selfSigned('certified');
const keys = await mkdtemp(join(tmpdir(), 'sluice-tls-'));
await writeFile(join(keys, 'both.pem'), pem);
const tls = ['ca', 'cert', 'key'].map((name) => `--ssl-${name}=${join(keys, 'both.pem')}`);
const [sluice, mariadb] = await Promise.all([
  startSluice({ env: { DEPOT_PASSWORD: 'open sesame' } }),
  startMariadb(...tls),
]);
afterAll(() => Promise.all([sluice.stop(), mariadb.stop(), rm(keys, { recursive: true })]));

const options = { host: '127.0.0.1', port: String(mariadb.port), user: 'root', dbname: 'test' };
const subject = await subjectOf(sluice, {
  connector: 'mysql',
  options,
  schema: 'test',
  async connect() {
    const connection = await mariadb.connect();
    await connection.query(`SET time_zone = '+00:00', sql_mode = ''`);
    return async (sql) => {
      const [rows] = await connection.query({ sql, typeCast: (field) => field.string() });
      return rows as (string | null)[][];
    };
  },
  numbers: (count) => `(SELECT CAST(seq AS SIGNED) AS n FROM seq_1_to_${count}) AS numbers`,
  sleep: 'SELECT sleep(60) AS z',
  sessions: `SELECT id, state = 'User sleep' FROM information_schema.processlist WHERE id <> connection_id()`,
  endSession: (id) => `KILL ${id}`,
});
const { remote, query, register } = subject;

// Sluice's connections begin with settings that would change values and cut answers short.
await remote(`SET GLOBAL time_zone = '+05:45', GLOBAL sql_select_limit = 2, GLOBAL max_sort_length = 64,
    GLOBAL sql_safe_updates = 1,
    GLOBAL sql_mode = 'EMPTY_STRING_IS_NULL,PAD_CHAR_TO_FULL_LENGTH,NO_BACKSLASH_ESCAPES,ONLY_FULL_GROUP_BY,HIGH_NOT_PRECEDENCE';
  CREATE USER certified REQUIRE X509; CREATE USER guarded IDENTIFIED BY 'open sesame';
  GRANT SELECT ON test.* TO certified, guarded`);

describeConformance('mysql', {
  query,
  network: exhaustive
    ? networkOf(sluice, 'tcp', byPort, { timeout: '300ms', query_timeout: '300ms' })
    : undefined,
  newPlace: (table) => ({ connector: 'mysql', options: { ...options, table } }),
  columns: FIXTURE_COLUMNS.map((column) => ({
    ...column,
    values: column.values.filter((value) => !/^(NaN|-?Infinity)$/.test(value)),
  })),
});
await describeReading(subject);
describeWriting(subject);
testTls(
  subject,
  pem,
  `SELECT variable_value <> '' AS yes FROM information_schema.session_status WHERE variable_name = 'Ssl_cipher'`,
);

test('each type arrives exactly, and goes back so', async () => {
  const cases: [remote: string, literal: string, shown: string, text: string][] = [
    ['bigint unsigned', '18446744073709551615', 'numeric(20,0)', '18446744073709551615'],
    ['bigint', '-9223372036854775808', 'bigint', '-9223372036854775808'],
    ['int unsigned zerofill', '42', 'bigint', '42'],
    ['decimal(5,0) zerofill', '42', 'numeric(5,0)', '42'],
    ['boolean', 'true', 'boolean', 't'],
    ['bit(1)', '0', 'boolean', 'f'],
    ['bit(64)', '~0', 'numeric(20,0)', '18446744073709551615'],
    ['year', '0', 'smallint', '0'],
    [
      'decimal(38,10)',
      '-1234567890123456789012345678.0123456789',
      'numeric(38,10)',
      '-1234567890123456789012345678.0123456789',
    ],
    ['decimal(65,30)', '0.000000000000000001', 'numeric(38,18)', '0.000000000000000001'],
    ['float', '1.2345678', 'real', '1.2345678'],
    ['double', '0.1e0 + 0.2e0', 'double precision', '0.30000000000000004'],
    ['char(3) CHARACTER SET latin1', `'€ '`, 'character varying(3)', '€'],
    ['text', `'\ufeff\\\\N\t\r\n😀'`, 'text', '\ufeff\\N\t\r\n😀'],
    [`enum('b', 'a')`, `'a'`, 'text', 'a'],
    ['varbinary(9)', `x'005c0aff'`, 'bytea', '\\x005c0aff'],
    ['point', 'POINT(0, 0)', 'bytea', `\\x000000000101000000${'00'.repeat(16)}`],
    ['date', `'1000-01-01'`, 'date', '1000-01-01'],
    [
      'datetime(6)',
      `'9999-12-31 23:59:59.000001'`,
      'timestamp(6) without time zone',
      '9999-12-31 23:59:59.000001',
    ],
    [
      'timestamp(2) NULL',
      `'2021-11-07 05:30:00.25'`,
      'timestamp(2) with time zone',
      '2021-11-07 05:30:00.25+00',
    ],
    ['time(1)', `'01:02:03.5'`, 'time(1) without time zone', '01:02:03.5'],
    ['uuid', `'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'`, 'uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
    ['inet6', `'::1'`, 'text', '::1'],
  ];
  await remote(`CREATE TABLE typed (${cases.map(([type], index) => `C${index} ${type}`).join()});
    INSERT INTO typed VALUES (${cases.map(([, literal]) => literal).join()}), (${cases.map(() => 'NULL').join()});
    CREATE TABLE typed_again LIKE typed`);
  const rows = [cases.map(([, , , text]) => text), cases.map(() => null)];
  const table = await register({ table: 'test.typed' });
  expect(await subject.columnsOf(table)).toEqual(cases.map(([, , shown], index) => `c${index} ${shown}`));
  const again = await register({ table: 'typed_again' });
  await query(`INSERT INTO ${again} TABLE ${table}`);
  await query(`UPDATE ${table} SET ${cases.map((_, index) => `c${index} = c${index}`).join()}`);
  for (const name of [table, again, await register({ query: 'SELECT * FROM typed' })])
    expect(await query(`SELECT * FROM ${name} ORDER BY c0`)).toEqual(rows);
});

test('the types that MySQL lacks are kept as text, and values that it lacks are refused', async () => {
  const row = [
    '{1,NULL}',
    '1 year -00:00:01',
    '{"a": 1}',
    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
    '1.5',
    '1900-01-01 00:00:00+00',
  ];
  const table = await register(
    { table: 'lacking' },
    'a int[], i interval, j jsonb, u uuid, f float8, t timestamptz',
  );
  await query(`INSERT INTO ${table} VALUES ($1, $2, $3, $4, $5, $6)`, row);
  for (const [column, value] of [
    ['f', 'NaN'],
    ['f', 'Infinity'],
    ['t', 'infinity'],
    ['t', '0044-03-15 BC'],
    ['t', '10000-01-01'],
  ]) {
    await expect(query(`INSERT INTO ${table} (${column}) VALUES ('${value}')`), value).rejects.toMatchObject({
      code: expect.stringMatching(/^22/),
    });
  }
  expect(await query(`TABLE ${table}`)).toEqual([row]);
});

test('a value that Sluice cannot hold is an error', async () => {
  await remote(`CREATE TABLE odd (nul text, wide decimal(65,30), span time, flag boolean);
    INSERT INTO odd VALUES ('a\\0b', 1e-19, '-838:59:59', 2)`);
  const table = await register({ table: 'odd' });
  for (const [column, message] of Object.entries({
    nul: '0x00',
    wide: 'too many digits',
    span: '-838',
    flag: '"2"',
  }))
    await expect(query(`SELECT ${column} FROM ${table}`)).rejects.toThrow(message);
  await expect(query(`SELECT 1 FROM ${table} WHERE flag`)).rejects.toThrow('"2"');
  const declared = await register({ table: 'odd' }, 'wide text, span interval, flag int');
  expect(await query(`TABLE ${declared}`)).toEqual([['0.000000000000000000100000000000', '-838:59:59', '2']]);
});

test('a zero date is an error, or NULL on request', async () => {
  await remote(`CREATE TABLE zeros (id int, day date NOT NULL, at datetime);
    INSERT INTO zeros VALUES (1, '0000-00-00', '2020-00-01'), (2, '2020-01-00', 0), (3, '2020-01-02', NULL), (4, '2020-01-03', '2020-01-03')`);
  await expect(query(`TABLE ${await register({ table: 'zeros' })}`)).rejects.toMatchObject(
    failure('22008', '"day": "0000-00-00" is no date'),
  );
  const table = await register({ table: 'zeros', zero_dates: 'null' });
  const answer = async (sql: string) => (await query(sql)).join(' ');
  expect(await answer(`SELECT id FROM ${table} WHERE day IS NULL AND at IS NULL ORDER BY id`)).toBe('1 2');
  expect(await answer(`SELECT count(*) FROM ${table} WHERE day < '2020-01-03'`)).toBe('1');
  expect(await answer(`SELECT min(day), count(at), max(at) FROM ${table}`)).toBe(
    '2020-01-02,1,2020-01-03 00:00:00',
  );
  expect(await answer(`SELECT id FROM ${table} ORDER BY day LIMIT 1`)).toBe('3');
});

test('no collation changes an answer', async () => {
  await remote(`CREATE TABLE collated (id int, general varchar(99), bin varchar(99) COLLATE utf8mb4_bin,
    wide text CHARACTER SET utf16, padded char(4) COLLATE utf8mb4_unicode_ci, western varchar(9) CHARACTER SET latin1,
    eastern varchar(9) CHARACTER SET sjis, felt enum('sad', 'fine', 'Glad'), huge bigint unsigned, small float, built year,
    INDEX (general), INDEX (western), INDEX (huge), INDEX (built))`);
  const values = [...CONFUSABLE, ...BEYOND_LATIN];
  const long = (length: number) => ['2', '1', '3'].map((end) => '~'.repeat(length) + end);
  await expectSameAnswers(subject, 'collated', [
    ...['general', 'bin'].map((name) => ({ name, type: 'text', values: [...values, ...long(90)] })),
    { name: 'wide', type: 'text', values: [...values, ...long(5000)] },
    { name: 'padded', type: 'text', values },
    { name: 'western', type: 'text', values: CONFUSABLE, foreign: BEYOND_LATIN },
    { name: 'eastern', type: 'text', values: ['a', 'A', '日', 'ア', '?'], foreign: ['é'] },
    { name: 'felt', type: 'text', values: ['sad', 'fine', 'Glad'], foreign: ['1', 'glad'] },
    {
      name: 'huge',
      type: 'numeric(20,0)',
      values: ['0', '18446744073709551614', '18446744073709551615'],
      foreign: ['-1', '0.5'],
    },
    { name: 'small', type: 'real', values: ['0.1', '-1', '16777216', '1.2345678'] },
    { name: 'built', type: 'int', values: ['0', '1970', '2020'], foreign: ['20', '70'] },
  ]);
});

test('a key is found by its index', async () => {
  await remote(`CREATE TABLE keyed (n bigint unsigned UNIQUE, general varchar(9) UNIQUE,
      western varchar(9) CHARACTER SET latin1 UNIQUE, old varchar(9) CHARACTER SET utf8mb3 UNIQUE);
    INSERT INTO keyed SELECT seq, seq, seq, seq FROM seq_1_to_5000; ANALYZE TABLE keyed`);
  const table = await register({ table: 'keyed' }, 'n text, general text, western text, old text');
  const reads = async () =>
    Number(
      await remote(
        `SELECT sum(variable_value) FROM information_schema.global_status WHERE variable_name LIKE 'handler_read%next'`,
      ),
    );
  const scanned = async (condition: string) => {
    const before = await reads();
    expect(await query(`SELECT n, general, old FROM ${table} WHERE ${condition}`)).toEqual([
      ['4999', '4999', '4999'],
    ]);
    return (await reads()) - before;
  };
  for (const name of ['n', 'general', 'western', 'old']) {
    for (const condition of [`${name} = '4999'`, `${name} IN ('4999', 'é', '😀')`])
      expect(await scanned(condition), condition).toBeLessThan(2000);
  }
  expect(await scanned(`n || '' = '4999'`)).toBeGreaterThan(5000);
});

test('a table without transactions is read, and not written', async () => {
  await remote('CREATE TABLE loose (n int) ENGINE = MyISAM; INSERT INTO loose VALUES (1)');
  const table = await register({ table: 'loose', save_mode: 'overwrite' });
  await expect(query(`INSERT INTO ${table} VALUES (2)`)).rejects.toMatchObject(
    failure('0A000', 'MyISAM has no transactions'),
  );
  expect(await query(`TABLE ${table}`)).toEqual([['1']]);
});

test('the source decides what a login may do', async () => {
  const login = { user: 'guarded', table: 'sales' };
  await expect(register({ ...login, password: 'wrong' })).rejects.toMatchObject(
    failure('28P01', 'Access denied'),
  );
  const table = await register({ ...login, password: 'open sesame' });
  await expect(query(`INSERT INTO ${table} (id) VALUES (0)`)).rejects.toMatchObject(
    failure('42501', 'denied'),
  );
});

test('sluice.check_server logs in anew', async () => {
  await remote(`CREATE USER checker IDENTIFIED BY 'old'; GRANT SELECT ON test.* TO checker`);
  const server = await newServer(sluice, 'mysql', { ...options, user: 'checker', password: 'old' });
  await query(`CREATE TEMP TABLE pooled () USING mysql WITH (server = '${server}', query = 'SELECT 1 AS n')`);
  expect(await outcomeOfCheck(sluice, server)).toMatch(/^reached MariaDB [\d.]+ at .* as user "checker"$/);
  await remote(`ALTER USER checker IDENTIFIED BY 'new'`);
  expect(await query('TABLE pooled')).toEqual([['1']]);
  expect(await outcomeOfCheck(sluice, server)).toMatch(/^28P01 /);
  await remote(`ALTER USER checker IDENTIFIED BY 'old' ACCOUNT LOCK`);
  expect(await outcomeOfCheck(sluice, server)).toMatch(/^28000 .*locked/);
  expect(await serverChecker(sluice, 'mysql', options)({ dbname: 'nothing' })).toMatch(/^3D000 /);
});

test("the manual's example gives the rows that it shows", async () => {
  await remote(
    `CREATE DATABASE depot; CREATE USER reports IDENTIFIED BY 'open sesame'; GRANT ALL ON depot.* TO reports`,
  );
  await manualPage('connectors/mysql.md').expectShownRows((sql) => query(sql.replace('3306', options.port)));
});
