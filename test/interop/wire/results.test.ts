import { serialize } from 'pg-protocol';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startPostgres, type Postgres } from '../../support/postgres.js';
import { RawClient } from '../../support/raw-client.js';
import { seededRandom } from '../../support/seeded-random.js';
import { startSluice, type TestSluice } from '../../support/sluice.js';

const { parse, bind, execute, query, sync } = serialize;

const random = seededRandom(8);
const digits = (least: number, most: number) =>
  Array.from({ length: least + random.below(most - least + 1) }, () =>
    random.pick([0, 9, random.below(10)]),
  ).join('');
const sign = () => random.pick(['', '-']);
const decimal = (whole: number, places: number) => () =>
  `${sign()}0${digits(0, whole)}${places > 0 ? `.${digits(1, places)}` : ''}`;
const day = (lastYear: number) => {
  const year = 1 + random.below(random.pick([2100, 4700, lastYear]));
  const date = `${String(year).padStart(4, '0')}-${1 + random.below(12)}-${1 + random.below(28)}`;
  return [date, year < 4700 && random.below(4) === 0 ? ' BC' : ''];
};
const moment = () =>
  day(280_000).join(` ${random.below(24)}:${random.below(60)}:${random.below(60)}.${digits(1, 6)}`);

const DAYS = [
  'infinity',
  '-infinity',
  '4714-11-24 BC',
  '0001-12-31 BC',
  '0001-01-01',
  '1900-03-01',
  '2000-02-29',
];
const MOMENTS = [...DAYS, '1969-12-31 23:59:59.999999', '1970-01-01', '9999-12-31 23:59:59.999999'];
const FLOATS = ['0', '-0', 'NaN', 'Infinity', '-Infinity', '0.0001', '0.00009', '1e15', '999999999999999.9'];
const AROUND_2_TO_52 = ['4503599627370495', '4503599627370496', '-4503599627370496', '-4503599627370497'];

/** The types that leave the engine as it holds them. Each has its edge cases, and a maker of more. */
const TYPES: Record<string, [edges: string[], more: () => string]> = {
  int2: [['-32768', '32767'], decimal(4, 0)],
  int4: [['-2147483648', '2147483647'], decimal(9, 0)],
  int8: [['-9223372036854775808', '9223372036854775807', '2147483648', ...AROUND_2_TO_52], decimal(18, 0)],
  'numeric(3,1)': [['-99.9'], decimal(2, 1)],
  'numeric(18,0)': [AROUND_2_TO_52, decimal(18, 0)],
  'numeric(18,5)': [['-9999999999999.99999', '10000'], decimal(13, 5)],
  'numeric(18,18)': [['-0.999999999999999999', '0.000000000000000001'], decimal(0, 18)],
  float8: [[...FLOATS, '-1.2345678901234567e-308', '0.30000000000000004'], decimal(15, 12)],
  date: [[...DAYS, '5874897-12-31'], () => day(5_874_000).join('')],
  timestamp: [MOMENTS, moment],
  timestamptz: [MOMENTS, moment],
};

const COPY_OPTIONS = [
  'FORMAT text',
  "DELIMITER '-'",
  "FORMAT csv, DELIMITER ':'",
  "FORMAT csv, QUOTE '9'",
  "FORMAT csv, NULL '0'",
  'FORMAT binary',
];

let servers: [TestSluice, Postgres];
let clients: RawClient[];

beforeAll(async () => {
  servers = await Promise.all([startSluice(), startPostgres()]);
  clients = [
    await RawClient.connect(servers[0].port, { user: 'sluice', password: servers[0].password }),
    await RawClient.connect(servers[1].port, { user: 'postgres', settings: { TimeZone: 'UTC' } }),
  ];
});
afterAll(() => Promise.all(servers.map((server) => server.stop())));

/** Gives the number of rows on which both agree. */
async function agreedRows(...messages: Buffer[]): Promise<number> {
  const [ours, theirs] = await Promise.all(
    clients.map(async (client) => {
      const replies = await client.exchange(...messages);
      expect(replies.find(({ name }) => name === 'error')?.message).toBeUndefined();
      return replies.filter(({ name }) => name === 'dataRow' || name === 'copyData');
    }),
  );
  const shown = (rows: typeof ours) => rows.map(({ body }) => body.toString('latin1'));
  expect(shown(ours)).toEqual(shown(theirs));
  return ours.length;
}

describe.each(Object.entries(TYPES))('%s has the bytes that PostgreSQL sends', (type, [edges, more]) => {
  const values = [...edges, ...Array.from({ length: 400 }, more)].map((text) => `'${text}'`);
  const rows = [...values, 'NULL'].map((value, index) => `(${index}, ${value})`);
  const select = 'SELECT v FROM t ORDER BY n';
  beforeAll(() =>
    agreedRows(
      query(`DROP TABLE IF EXISTS t; CREATE TABLE t (n int, v ${type}); INSERT INTO t VALUES ${rows}`),
    ),
  );

  test.each([false, true])('in rows, binary: %s, a few at a time', async (binary) => {
    const messages = [parse({ text: select }), bind({ binary }), execute({ rows: 7 }), execute(), sync()];
    expect(await agreedRows(...messages)).toBe(rows.length);
  });

  test('in COPY', async () => {
    for (const options of COPY_OPTIONS)
      expect(await agreedRows(query(`COPY (${select}) TO STDOUT (${options})`))).toBeGreaterThanOrEqual(
        rows.length,
      );
  });
});

test('a cursor gives them back from disk', async () => {
  const rows = `SELECT n, n * 0.5 AS half, date '2000-01-01' + n FROM generate_series(1, 300000) AS numbers(n)`;
  const sql = `BEGIN; DECLARE c SCROLL CURSOR FOR ${rows}; MOVE LAST IN c; FETCH BACKWARD 3 FROM c; COMMIT`;
  expect(await agreedRows(query(sql))).toBe(3);
});
