import { serialize } from 'pg-protocol';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { RawClient, summarize } from '../support/raw-client.js';
import { startSluice, type TestSluice } from '../support/sluice.js';

const { query, parse, bind, sync, copyData, copyDone } = serialize;
const ENDLESS = 'SELECT max(a * b) FROM generate_series(1::bigint, 1000000) a, generate_series(1, 1000000) b';
const LIMITS = {
  'max-connections': '4',
  'login-timeout': '3s',
  'max-failed-logins': '3',
  'max-message-size': '1MB',
  'max-statement-length': '100kB',
  'max-nesting': '50',
  'max-prepared-statements': '3',
  'max-cursors': '2',
  'max-statement-time': '3s',
  'max-idle-transaction-time': '3s',
};

let sluice: TestSluice;

beforeAll(async () => {
  const args = Object.entries(LIMITS).flatMap(([flag, value]) => [`--${flag}`, value]);
  sluice = await startSluice({ args, env: { NODE_OPTIONS: '--max-old-space-size=200' } });
  await sluice.query("CREATE USER ann PASSWORD 'pw'; CREATE USER bob PASSWORD 'pw'");
});
afterAll(() => sluice.stop());

const refusal = (code: string, flag: keyof typeof LIMITS) => ({
  code,
  hint: `The server's --${flag} is ${LIMITS[flag]}.`,
});
const lastTwo = async (client: RawClient, ...messages: Buffer[]) =>
  (await client.exchange(...messages)).map(summarize).slice(-2);
const sessions = async () => Number(await sluice.query('SELECT count(*) FROM sluice.activity'));

async function connect(): Promise<RawClient> {
  const client = await RawClient.connect(sluice.port, { user: 'sluice', password: sluice.password });
  onTestFinished(async () => {
    client.close();
    await expect.poll(sessions, { timeout: 30_000 }).toBe(1);
  });
  return client;
}

test('sessions, with room for an administrator', async () => {
  const outcomes = await Promise.allSettled(
    Array.from({ length: 6 }, () => sluice.connect({ user: 'ann', password: 'pw' })),
  );
  const clients = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
  const reason = refusal('53300', 'max-connections');
  expect(outcomes.filter(({ status }) => status === 'rejected')).toMatchObject([
    { reason },
    { reason },
    { reason },
  ]);
  clients.push(await sluice.connect());
  await Promise.all(clients.map((client) => client.end()));
  await expect.poll(sessions, { timeout: 30_000 }).toBe(1);
  await (await sluice.connect({ user: 'ann', password: 'pw' })).end();
});

test('sockets that say nothing, in number and in time', async () => {
  const silent = await Promise.all(Array.from({ length: 210 }, () => RawClient.open(sluice.port)));
  const replies = await Promise.all(silent.map(async (client) => summarize(await client.next())));
  expect(new Set(replies)).toEqual(new Set(['error FATAL 53300', 'error FATAL 57014']));
  for (const client of silent) client.close();
});

test('wrong passwords, for that role alone', async () => {
  const guesses = await Promise.allSettled(
    Array.from({ length: 8 }, () => sluice.connect({ user: 'bob', password: 'guess' })),
  );
  const codes = guesses.map((guess) => (guess as PromiseRejectedResult).reason.code).sort();
  expect(codes).toEqual([...Array(5).fill('28000'), ...Array(3).fill('28P01')]);
  await expect(sluice.connect({ user: 'bob', password: 'pw' })).rejects.toMatchObject(
    refusal('28000', 'max-failed-logins'),
  );
  await (await sluice.connect({ user: 'ann', password: 'pw' })).end();
});

test('a message is refused by its header', async () => {
  const client = await connect();
  client.send(Buffer.from([...Buffer.from('Q'), 0, 0x20, 0, 0]));
  expect(await client.next()).toMatchObject(refusal('08P01', 'max-message-size'));
});

test.for(['text', 'csv'])('a row of a COPY in %s, over many messages', async (format) => {
  const client = await connect();
  const pieces = Array(4).fill(copyData(Buffer.alloc(400_000, 'x')));
  const sql = `CREATE TEMP TABLE t (a text); COPY t FROM STDIN (FORMAT ${format})`;
  expect(await lastTwo(client, query(sql), ...pieces, copyDone())).toEqual([
    'error ERROR 54000',
    'readyForQuery I',
  ]);
});

test("a statement's length and nesting", async () => {
  await expect(sluice.query(`SELECT '${'é'.repeat(60_000)}'`)).rejects.toMatchObject(
    refusal('54000', 'max-statement-length'),
  );
  const nested = (depth: number) => `SELECT ${'abs('.repeat(depth)}1${')'.repeat(depth)}`;
  await expect(sluice.query(nested(60))).rejects.toMatchObject(refusal('54001', 'max-nesting'));
  await expect(sluice.query(`SELECT ${'('.repeat(40_000)}1${')'.repeat(40_000)}`)).rejects.toMatchObject({
    code: expect.stringMatching(/54001|42601/),
  });
  expect(await sluice.query(nested(40))).toEqual([['1']]);
  expect(await sluice.query(`SELECT 1 IN (${Array(5000).fill(1)})`)).toEqual([['t']]);
});

test('prepared statements and cursors, by SQL and by messages together', async () => {
  const client = await connect();
  const named = (name: string) => parse({ name, text: 'SELECT 1' });
  await client.exchange(query('PREPARE a AS SELECT 1; PREPARE b AS SELECT 1'));
  expect(await lastTwo(client, named('c'), named(''), sync())).toEqual(['parseComplete', 'readyForQuery I']);
  expect(await lastTwo(client, named('d'), sync())).toEqual(['error ERROR 54000', 'readyForQuery I']);
  await client.exchange(query('DEALLOCATE a; BEGIN; DECLARE one CURSOR FOR SELECT 1'));
  expect(await lastTwo(client, named('d'), bind({ portal: 'two', statement: 'd' }), sync())).toEqual([
    'bindComplete',
    'readyForQuery T',
  ]);
  expect(await lastTwo(client, query('DECLARE three CURSOR FOR SELECT 1'))).toEqual([
    'error ERROR 54000',
    'readyForQuery E',
  ]);
});

test('no setting lifts the limits on time', async () => {
  const idle = await connect();
  await idle.exchange(query("SET idle_in_transaction_session_timeout = '1h'; BEGIN"));
  await expect(sluice.query(`SET statement_timeout = 0; ${ENDLESS}`)).rejects.toMatchObject({
    code: '57014',
  });
  expect(summarize(await idle.next())).toBe('error FATAL 25P03');
});

test.for(['rows', 'COPY (rows) TO STDOUT'])(
  'a client that stops reading %s does not outlast its timeout',
  async (form) => {
    const client = await connect();
    const sql = form.replace('rows', "SELECT repeat('x', 1000) FROM generate_series(1, 1000000)");
    client.socket.pause();
    client.send(query(`SET statement_timeout = 500; ${sql}`));
    const outcome = () => sluice.query('SELECT sqlstate FROM sluice.query_log WHERE query = $1', [sql]);
    await expect.poll(outcome, { timeout: 30_000 }).toEqual([['57014']]);
  },
);

test('a sort beyond the memory limit spills, and a value beyond it fails alone', async () => {
  const small = await startSluice({ args: ['--memory-limit', '100MB'] });
  onTestFinished(small.stop);
  const rows = 'generate_series(1, 3000000) AS numbers(n)';
  const sorted = `SELECT max(place) FROM (SELECT row_number() OVER (ORDER BY repeat('x', 40) || -n) AS place FROM ${rows}) AS sorted`;
  expect(await small.query(sorted)).toEqual([['3000000']]);
  await expect(small.query(`SELECT array_agg(repeat('x', 100) || n) FROM ${rows}`)).rejects.toMatchObject({
    code: '53200',
  });
  expect(await small.query('SELECT 1')).toEqual([['1']]);
});
