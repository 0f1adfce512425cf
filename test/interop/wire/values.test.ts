import { serialize } from 'pg-protocol';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SluiceError } from '../../../src/errors/sluice-error.js';
import { codecOf } from '../../../src/wire/values/codecs.js';
import { seededRandom } from '../../support/seeded-random.js';
import { startPostgres, type Postgres } from '../../support/postgres.js';
import { RawClient, valuesOf, type Reply } from '../../support/raw-client.js';
import { damage, decode, encode } from '../../wire/fixtures.js';

const { parse, bind, describe: describeMessage, execute, query, sync } = serialize;

const signed = (limit: string) => `((random() - 0.5) * 2 * power(${limit}, random()))`;
const MOMENT = `timestamp '2000-01-01' + ${signed('2e11')} * interval '1 second'`;
const WORDS = ['', 'a b', 'NULL', 'é€😀', '"\\{,}', ' \t\n', '\uFEFF', '\u00a0x\u2028'];
const FLOATS = ['0', '-0', 'NaN', 'Infinity', '-Infinity', '0.1', '1e-5', '0.0001', '1e6', '1e15', '1e23'];
const MOMENTS = ['infinity', '-infinity', '4714-11-24 BC', '0001-12-31 BC', '0001-01-01', '1900-03-01'];
const LAST_MOMENTS = ['294276-12-31 23:59:59.999999', '1999-12-31 23:59:59.999999'];

/** For each type, its edge cases and an expression for random values. */
const TYPES: Record<string, [edges: string[], random?: string]> = {
  bool: [['t', 'f']],
  int2: [['-32768', '32767', '0'], signed('32000')],
  int4: [['-2147483648', '2147483647'], signed('2e9')],
  int8: [['-9223372036854775808', '9223372036854775807', '9007199254740993'], signed('9e18')],
  float4: [[...FLOATS, '1e-45', '3.4028235e38', '7.038531e-26', '16777216'], `${signed('1e30')} / 1e15`],
  float8: [[...FLOATS, '5e-324', '1.7976931348623157e308', '9007199254740993'], `${signed('1e40')} / 1e20`],
  numeric: [
    ['0', '0.000', 'NaN', 'Infinity', '-Infinity', '10000', '0.00001', '-9999.9999', '1e300', '1e-300'],
    `round(${signed('1e30')}::numeric / 1e12, (random() * 30)::int - 5)`,
  ],
  text: [WORDS],
  varchar: [WORDS],
  bpchar: [WORDS],
  name: [WORDS],
  '"char"': [['', 'r', '\\', '\\377']],
  bytea: [['', '\\x00ff5c'], 'sha256(random()::text::bytea)'],
  uuid: [['00000000-0000-0000-0000-000000000000'], 'md5(random()::text)'],
  json: [['null', '{"a" : [1, "é"]}']],
  jsonb: [['null', '{"a" : [1, "é"]}']],
  date: [[...MOMENTS, '5874897-12-31', '2000-02-29'], MOMENT],
  timestamp: [[...MOMENTS, ...LAST_MOMENTS], MOMENT],
  timestamptz: [[...MOMENTS, ...LAST_MOMENTS], MOMENT],
  time: [['00:00', '24:00', '10:00:00.1', '10:20:30'], MOMENT],
  timetz: [['00:00+15:59', '24:00-15:59', '01:02:03.000004+00:00:01', '12:00-00:30']],
  interval: [
    [
      '0',
      '1 year',
      '-1 mon',
      '1 day -1 sec',
      '-1 day 1 sec',
      '-0.000001 sec',
      '178000000 years 2562047788 hours',
    ],
    `make_interval(0, ${signed('1e4')}::int, 0, ${signed('1e4')}::int, 0, 0, ${signed('1e12')})`,
  ],
  oid: [['0', '4294967295']],
  xid: [['0', '4294967295']],
  cid: [['0', '7']],
  xid8: [['0', '18446744073709551615']],
  tid: [['(0,1)', '(4294967295,65535)']],
  pg_lsn: [['0/0', 'FFFFFFFF/A0']],
  int2vector: [['', '1', '1 -2 3']],
  oidvector: [['', '23 4294967295']],
  regproc: [['-', '4000000000']],
  regclass: [['-', '4000000000']],
  inet: [['127.0.0.1', '10.1.2.3/8', '::', '::1', 'fe80::1:0/64', '::ffff:1.2.3.4', '1:2:3:4:5:6:7:8']],
  cidr: [['10.0.0.0/8', '10.1.2.3', '2001:db8::/32']],
  varbit: [['', '1', '10101010', '101010101']],
  refcursor: [['c']],
  jsonpath: [['$.a[*]']],
};

let postgres: Postgres;
let client: RawClient;

beforeAll(async () => {
  postgres = await startPostgres();
  client = await RawClient.connect(postgres.port, { user: 'postgres' });
});
afterAll(() => postgres.stop());

async function run(...messages: Buffer[]): Promise<Reply[]> {
  const replies = await client.exchange(...messages);
  const error = replies.find(({ name }) => name === 'error');
  if (error) throw new Error(error.message);
  return replies.filter(({ name }) => name === 'rowDescription' || name === 'dataRow');
}

/** Each value of a query, as PostgreSQL sends it in text and in binary. */
async function bothForms(sql: string) {
  const fetch = async (binary: boolean) => {
    await run(query('SELECT setseed(0.5)'));
    return run(parse({ text: sql }), bind({ binary }), describeMessage({ type: 'P' }), execute(), sync());
  };
  const [description, ...texts] = await fetch(false);
  const [, ...binaries] = await fetch(true);
  const values = texts.map((row, index) => ({
    text: String(valuesOf(row)[0]),
    bytes: valuesOf(binaries[index])[0] as Buffer,
  }));
  const { dataTypeID: oid, dataTypeSize: size } = description.fields[0];
  return { oid, size, values };
}

/** What a parameter means to PostgreSQL, in binary form, or `rejected`. */
async function meaning(oid: number, value: string | Buffer): Promise<string> {
  const statement = parse({ text: 'SELECT $1', types: [oid] });
  const replies = await client.exchange(
    statement,
    bind({ values: [value], binary: true }),
    execute(),
    sync(),
  );
  return replies.find(({ name }) => name === 'dataRow')?.body.toString('hex') ?? 'rejected';
}

async function expectAgreement(sql: string): Promise<void> {
  const { oid, size, values } = await bothForms(sql);
  expect(codecOf(oid).size ?? -1).toBe(size);
  for (const { text, bytes } of values) {
    expect(encode(oid, text).toString('hex'), text).toBe(bytes.toString('hex'));
    const decoded = decode(oid, bytes);
    if (decoded !== text) expect(await meaning(oid, decoded), text).toBe(await meaning(oid, bytes));
  }
}

describe.each(Object.entries(TYPES))('%s', (type, [edges, random]) => {
  const literals = edges.map((edge) => `$$${edge}$$::${type}`);
  const edgeRows = `VALUES ${literals.map((literal) => `(${literal})`).join(', ')}`;
  const randomRows = random ? `UNION ALL SELECT (${random})::${type} FROM generate_series(1, 1000)` : '';

  test('has the binary form that PostgreSQL gives it', () => expectAgreement(`${edgeRows} ${randomRows}`));

  // SQL takes a vector for an array, and PostgreSQL cannot read the empty vector that it writes.
  if (type.endsWith('vector')) return;

  test('has it in arrays too', () => {
    const list = `${literals.join(', ')}, NULL`;
    return expectAgreement(
      `VALUES (ARRAY[${list}]), ('{}'), (ARRAY[[${list}], [${list}]]), (array_fill(${literals[0]}, '{2,1,3}', '{0,-5,1}'))`,
    );
  });

  test('reads damaged bytes as PostgreSQL does', async () => {
    const seeded = seededRandom(type.length);
    const { oid, values } = await bothForms(edgeRows);
    for (let round = 0; round < 150; round++) {
      const bytes = damage(seeded.pick(values).bytes, seeded);
      let text: string | undefined;
      try {
        text = decode(oid, bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(SluiceError);
      }
      // Text has one NaN, where binary has many.
      if (text === 'NaN' && type.startsWith('float')) continue;
      const theirs = await meaning(oid, bytes);
      const ours = text === undefined ? 'rejected' : await meaning(oid, text);
      expect(ours, `${bytes.toString('hex')} read as ${text}`).toBe(theirs);
    }
  });
});

test.each(['Asia/Kolkata', 'America/St_Johns', 'Europe/Amsterdam'])('timestamptz in %s', async (zone) => {
  await run(query(`SET TimeZone = '${zone}'`));
  await expectAgreement(`SELECT (${MOMENT})::timestamptz FROM generate_series(1, 500)`);
  await run(query('RESET TimeZone'));
});

test('a record of texts has the binary form that PostgreSQL gives it', async () => {
  const fields = [...WORDS.map((word) => `$$${word}$$`), 'NULL', `'(,)'`].map((value) => `${value}::text`);
  const { oid, values } = await bothForms(`SELECT ROW(${fields.join(', ')})`);
  expect(encode(oid, values[0].text)).toEqual(values[0].bytes);
});

test('the catalogs lack a codec only for privileges and statistics', async () => {
  const [, ...rows] = await run(
    query(`SELECT DISTINCT t.oid, t.typname FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
           WHERE t.typtype <> 'd' AND t.typsend <> 0 ORDER BY t.typname`),
  );
  const lacking = rows.filter(({ fields: [oid] }) => {
    try {
      return !decode(Number(oid), Buffer.of(1));
    } catch (error) {
      return (error as SluiceError).code === '0A000';
    }
  });
  expect(lacking.map(({ fields }) => fields[1]).join(' ')).toBe(
    '_aclitem _pg_statistic anyarray pg_dependencies pg_mcv_list pg_ndistinct',
  );
});
