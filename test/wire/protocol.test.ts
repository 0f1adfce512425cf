import { serialize } from 'pg-protocol';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { RawClient, summarize } from '../support/raw-client.js';
import { CONVERSATIONS, expectConversation } from './conversation.js';
import { startTlsSluice } from './tls-sluice.js';

const { query, parse, bind, execute, sync, copyData, copyDone } = serialize;
const ENDLESS = 'SELECT max(a * b) FROM generate_series(1::bigint, 1000000) a, generate_series(1, 1000000) b';
const PATIENCE = { timeout: 30_000 };

let sluice: Awaited<ReturnType<typeof startTlsSluice>>;

beforeAll(async () => {
  sluice = await startTlsSluice();
});
afterAll(() => sluice.stop());

async function connect(settings: Record<string, string> = {}): Promise<RawClient> {
  const client = await RawClient.connect(sluice.port, {
    user: 'sluice',
    password: sluice.password,
    settings,
  });
  onTestFinished(() => client.close());
  return client;
}

async function replies(client: RawClient, ...messages: Buffer[]): Promise<string[]> {
  return (await client.exchange(...messages)).map(summarize);
}

async function stateOf({ greeting }: RawClient): Promise<string> {
  const key = greeting.find(({ name }) => name === 'backendKeyData');
  const rows = await sluice.query('SELECT state FROM sluice.activity WHERE pid = $1', [key?.processID]);
  return rows[0]?.[0] ?? 'gone';
}

async function untilState(client: RawClient, state: string): Promise<void> {
  await expect.poll(() => stateOf(client), PATIENCE).toBe(state);
}

async function cancel(request: Buffer): Promise<void> {
  expect(await replies(await RawClient.open(sluice.port), request)).toEqual(['closed']);
}

// The interop suite holds PostgreSQL to the same replies.
test.each(CONVERSATIONS)('%s', async (_, lines) => {
  await expectConversation(await connect(), lines);
});

describe('login', () => {
  test('reports the settings that drivers read, with those of the startup message', async () => {
    const { greeting } = await connect({ TimeZone: 'Asia/Tokyo', options: '-c application_name=a\\ b' });
    const reported = greeting.map(({ parameterName, parameterValue }) => [parameterName, parameterValue]);
    expect(Object.fromEntries(reported)).toMatchObject({
      application_name: 'a b',
      client_encoding: 'UTF8',
      DateStyle: 'ISO, MDY',
      integer_datetimes: 'on',
      IntervalStyle: 'postgres',
      is_superuser: 'on',
      server_encoding: 'UTF8',
      server_version: expect.stringMatching(/^15\.\d/),
      session_authorization: 'sluice',
      standard_conforming_strings: 'on',
      TimeZone: 'Asia/Tokyo',
    });
  });

  test.each([
    [{ database: 'other' }, '3D000'],
    [{ nonsense: '1' }, '42704'],
    [{ options: '-c TimeZone=Nowhere/Land' }, '22023'],
  ])('is refused for %j', async (settings, code) => {
    expect((await connect(settings)).greeting.map(summarize)).toEqual([`error FATAL ${code}`, 'closed']);
  });

  test('works under TLS, bound to the certificate', async () => {
    const ssl = { ca: sluice.cert, servername: 'localhost' };
    const client = await sluice.connect({ ssl, enableChannelBinding: true });
    expect((await client.query("SELECT repeat('x', $1::int) AS x", [1e6])).rows[0].x).toHaveLength(1e6);
  });
});

describe('a cancel request', () => {
  test.each([
    ['a simple query', [query(ENDLESS)]],
    ['an extended query', [parse({ text: ENDLESS }), bind(), execute(), sync()]],
    ['a FETCH', [query(`DECLARE c CURSOR WITH HOLD FOR ${ENDLESS}; FETCH c`)]],
    ['a COPY that waits for data', [query('CREATE TEMP TABLE t (a int); COPY t FROM STDIN')]],
    ['a result that is not being read', [query('SELECT * FROM generate_series(1, 1000000000)')]],
  ])('stops %s, and the connection goes on', async (_, messages) => {
    const client = await connect();
    client.send(...messages);
    await untilState(client, 'active');
    await cancel(client.cancelRequest);
    expect((await client.untilReady()).slice(-2).map(summarize)).toEqual([
      'error ERROR 57014',
      'readyForQuery I',
    ]);
    expect(await replies(client, query('SELECT 1'))).toContain('dataRow "1"');
  });

  test('does nothing with the wrong key', async () => {
    const client = await connect();
    client.send(query('CREATE TEMP TABLE t (a int); COPY t FROM STDIN'));
    await untilState(client, 'active');
    const request = client.cancelRequest;
    request[request.length - 1] ^= 1;
    await cancel(request);
    expect(await replies(client, copyDone())).toContain('commandComplete COPY 0');
  });

  test('does nothing between statements, also to an open cursor', async () => {
    const client = await connect();
    await client.exchange(
      query('BEGIN; DECLARE c CURSOR FOR SELECT * FROM generate_series(1, 9000); FETCH c'),
    );
    await cancel(client.cancelRequest);
    expect(await replies(client, query('MOVE ALL c'))).toEqual([
      'commandComplete MOVE 8999',
      'readyForQuery T',
    ]);
  });
});

test('statement_timeout stops a COPY that waits for the client', async () => {
  const client = await connect({ statement_timeout: '300' });
  const replies = await client.exchange(serialize.query('CREATE TEMP TABLE t (a text); COPY t FROM STDIN'));
  expect(replies.map(summarize).slice(-2)).toEqual(['error ERROR 57014', 'readyForQuery I']);
});

test('statement_timeout stops a statement', async () => {
  const client = await connect({ statement_timeout: '50' });
  expect((await replies(client, query(ENDLESS))).slice(-2)).toEqual(['error ERROR 57014', 'readyForQuery I']);
});

test('a client that leaves during a statement loses its transaction and its session', async () => {
  await sluice.query('CREATE TABLE abandoned (a int PRIMARY KEY)');
  const client = await connect();
  client.send(query(`BEGIN; INSERT INTO abandoned VALUES (1); ${ENDLESS}`));
  await untilState(client, 'active');
  client.close();
  await untilState(client, 'gone');
  expect(await sluice.query('INSERT INTO abandoned VALUES (1); SELECT count(*) FROM abandoned')).toEqual([
    ['1'],
  ]);
});

test('a portal of endless rows gives its first ones, and is dropped without computing the rest', async () => {
  const client = await connect();
  const text = 'SELECT * FROM generate_series(1, 1000000000000)';
  await client.exchange(query('BEGIN'));
  const first = await replies(
    client,
    parse({ text }),
    bind({ portal: 'p' }),
    execute({ portal: 'p', rows: 1 }),
    sync(),
  );
  expect(first.slice(2)).toEqual(['dataRow "1"', 'portalSuspended', 'readyForQuery T']);
  expect(await replies(client, query('COMMIT'))).toEqual(['commandComplete COMMIT', 'readyForQuery I']);
});

test.each(['ADD COLUMN b int', 'RENAME a TO b'])(
  'after %s, a driver is told to prepare again',
  async (change) => {
    const client = await connect();
    await client.exchange(query('CREATE TEMP TABLE t (a int)'));
    await client.exchange(parse({ name: 's', text: 'SELECT * FROM t' }), sync());
    await client.exchange(query(`ALTER TABLE t ${change}`));
    const answers = await client.exchange(bind({ statement: 's' }), execute(), sync());
    expect(answers.at(-2)).toMatchObject({ code: '0A000', routine: 'RevalidateCachedQuery' });
  },
);

test('a long pipeline is answered in order', async () => {
  const client = await connect();
  const numbers = Array.from({ length: 500 }, (_, index) => String(index));
  const runs = numbers.flatMap((number) => [bind({ values: [number] }), execute()]);
  const answers = await client.exchange(parse({ text: 'SELECT $1::int' }), ...runs, sync());
  expect(answers.filter(({ name }) => name === 'dataRow').map(({ fields }) => fields[0])).toEqual(numbers);
});

test.each(['text', 'csv', 'binary'])(
  'COPY moves rows into a connector table and out as %s',
  async (format) => {
    const client = await connect();
    const copyOut = async (source: string) => {
      const all = await client.exchange(query(`COPY ${source} TO STDOUT (FORMAT ${format})`));
      return Buffer.concat(all.filter(({ name }) => name === 'copyData').map(({ body }) => body));
    };
    const data = await copyOut(
      `(SELECT n, nullif(E'"é,\\n' || n % 3, E'"é,\\n0') FROM generate_series(1, 20000) n)`,
    );
    await client.exchange(
      query(`CREATE TEMP TABLE t (n int, s text) USING file WITH (path = '${format}/', format = 'parquet')`),
    );
    expect(
      await replies(client, query(`COPY t FROM STDIN (FORMAT ${format})`), copyData(data), copyDone()),
    ).toContain('commandComplete COPY 20000');
    expect((await copyOut('t')).equals(data)).toBe(true);
  },
);
