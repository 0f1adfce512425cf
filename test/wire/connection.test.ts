import { setImmediate } from 'node:timers/promises';
import { serialize } from 'pg-protocol';
import { describe, expect, test, vi } from 'vitest';
import { SluiceError } from '../../src/errors/sluice-error.js';
import type { Session } from '../../src/session/contract.js';
import { batchOf } from '../../src/types/row-batch.js';
import { seededRandom } from '../support/seeded-random.js';
import { frame, summarize } from '../support/raw-client.js';
import { copyOf, cut, damage, field } from './fixtures.js';
import { startStub } from './stub-server.js';

const { query, parse, bind, describe: describeMessage, execute, close, sync, copyData } = serialize;
const PATIENCE = { timeout: 30_000 };

const PIPELINE = [
  parse({ text: 'echo', types: [23, 25, 1700] }),
  describeMessage({ type: 'S' }),
  bind({ values: [Buffer.from('fffffffe', 'hex'), 'é€😀', null] }),
  execute(),
  bind({ values: ['1', '', '1.5'], binary: true }),
  describeMessage({ type: 'P' }),
  execute({ rows: 5 }),
  close({ type: 'P' }),
  sync(),
];

/** With no binary results, as the stub would echo a damaged text parameter that a real session rejects. */
const TEXT_PIPELINE = [...PIPELINE.slice(0, 4), ...PIPELINE.slice(-2)];

/** The server has this statement, and will never finish it. */
function stalled() {
  const started = vi.fn(() => new Promise<void>(() => undefined));
  return { started, session: (): Partial<Session> => ({ query: started }) };
}

describe('messages', () => {
  test.each([1, 7, 1000])('are read from packets of up to %i bytes', async (longest) => {
    const client = await (await startStub()).connect();
    for (const piece of cut(Buffer.concat(PIPELINE), seededRandom(longest), longest)) {
      client.send(piece);
      await setImmediate();
    }
    expect((await client.untilReady()).map(summarize)).toEqual([
      'parseComplete',
      'parameterDescription 23 25 1700',
      'rowDescription echo:23 echo:25 echo:1700',
      'bindComplete',
      'dataRow "-2" "é€😀" null',
      'commandComplete SELECT 1',
      'bindComplete',
      'rowDescription echo:23# echo:25# echo:1700#',
      'dataRow #00000001 "" #000200000000000100011388',
      'commandComplete SELECT 1',
      'closeComplete',
      'readyForQuery I',
    ]);
  });

  test('may be larger than every buffer on their way', async () => {
    const client = await (await startStub()).connect();
    const text = '0123456789é'.repeat(400_000);
    const [, row] = await client.exchange(query(text));
    expect(row.fields[0] === text).toBe(true);
  });

  test('may have 65,535 parameters', async () => {
    const client = await (await startStub()).connect();
    const types = Array(0xffff).fill(25);
    const replies = await client.exchange(
      parse({ text: '', types }),
      bind({ values: types.map(String) }),
      sync(),
    );
    expect(replies.map(summarize)).toEqual(['parseComplete', 'bindComplete', 'readyForQuery I']);
  });

  test.each([
    ['an unknown type', frame('?')],
    ['a length that is too small', Buffer.from('Q\0\0\0\x03')],
    ['a length that is too large', Buffer.from('Q\x7f\0\0\0')],
  ])('with %s end the connection', async (_, message) => {
    const client = await (await startStub()).connect();
    expect((await client.exchange(message)).map(summarize)).toEqual(['error FATAL 08P01', 'closed']);
  });

  test.each([
    ['no terminator', frame('Q', 'SELECT'), '08P01'],
    ['bytes left over', frame('Q', 'SELECT\0x'), '08P01'],
    ['bad UTF-8', frame('Q', Buffer.of(0xc3, 0x28, 0)), '22021'],
    ['a fast-path call', frame('F', Buffer.alloc(10)), '0A000'],
  ])('with %s fail the transaction and no more', async (_, message, code) => {
    const fail = vi.fn(async () => undefined);
    const client = await (await startStub({ session: () => ({ fail }) })).connect();
    expect((await client.exchange(message)).map(summarize)).toEqual([
      `error ERROR ${code}`,
      'readyForQuery I',
    ]);
    expect(fail).toHaveBeenCalledOnce();
    expect((await client.exchange(query('x'))).map(summarize)).toContain('dataRow "x"');
  });

  test('that are damaged inside get an answer, and the connection goes on', async () => {
    const client = await (await startStub()).connect();
    const random = seededRandom(1);
    const codes = new Set<string>();
    for (let round = 0; round < 1500; round++) {
      const victim = random.below(TEXT_PIPELINE.length);
      const messages = TEXT_PIPELINE.map((message, index) =>
        index === victim
          ? frame(message.toString('latin1', 0, 1), damage(message.subarray(5), random))
          : message,
      );
      const replies = await client.exchange(...messages);
      expect(replies.at(-1)?.name).toBe('readyForQuery');
      for (const { code } of replies) codes.add(code);
    }
    expect([...codes]).toEqual(expect.arrayContaining(['08P01', '22021', '22023']));
  });

  test('that are damaged anywhere never keep a connection from ending', async () => {
    const { open, connect, seen } = await startStub();
    const random = seededRandom(2);
    const login = Buffer.concat([
      serialize.startup({ user: 'ann' }),
      serialize.sendSASLInitialResponseMessage('SCRAM-SHA-256', 'n,,n=,r=abc'),
      serialize.sendSCRAMClientFinalMessage(`c=biws,r=abc,p=${'A'.repeat(43)}=`),
    ]);
    for (let round = 0; round < 400; round++) {
      const isLoggedIn = round % 4 === 0;
      const client = await (isLoggedIn ? connect() : open());
      client.socket.end(damage(isLoggedIn ? Buffer.concat(TEXT_PIPELINE) : login, random));
      while ((await client.next()).name !== 'closed');
    }
    await expect.poll(() => seen.closes, PATIENCE).toBe(100);
    expect(seen.startups).toHaveLength(100);
  });
});

describe('a client that does not read', () => {
  test('holds up the rows until it does', async () => {
    const batch = batchOf(Array(16).fill(['x'.repeat(16 * 1024)]));
    const total = 256;
    let sent = 0;
    const { connect } = await startStub({
      session: (client) => ({
        async query() {
          client.describe([field('x')], false);
          for (; sent < total; sent++) await client.rows(batch);
        },
      }),
    });
    const client = await connect();
    client.send(query(''));
    await client.expect('rowDescription');
    for (let turn = 0; turn < 1000; turn++) await setImmediate();
    expect(sent).toBeLessThan(total / 2);
    let rows = 0;
    while ((await client.next()).name === 'dataRow') rows++;
    expect(rows).toBe(16 * total);
  });
});

describe('the session is closed', () => {
  test('when the client leaves during a statement', async () => {
    const { started, session } = stalled();
    const { connect, seen } = await startStub({ session });
    const client = await connect();
    client.send(query(''));
    await expect.poll(() => started, PATIENCE).toHaveBeenCalled();
    client.close();
    await expect.poll(() => seen.closes, PATIENCE).toBe(1);
  });

  test('when it leaves behind more input than the server takes in', async () => {
    const { session } = stalled();
    const { connect, seen } = await startStub({ session });
    const client = await connect();
    client.send(query(''), copyData(Buffer.alloc(32 * 1024 * 1024)));
    await client.expect('parameterStatus');
    expect(client.socket.writableLength).toBeGreaterThan(0);
    client.close();
    await expect.poll(() => seen.closes, PATIENCE).toBe(1);
  });

  test('when the server stops, and the client is told why', async () => {
    const { server, connect, seen } = await startStub();
    const client = await connect();
    await server.close();
    expect(seen.closes).toBe(1);
    expect((await client.untilReady()).map(summarize)).toEqual(['error FATAL 57P01', 'closed']);
  });
});

describe('errors', () => {
  test('carry their details, and a NUL does not cut them short', async () => {
    const error = new SluiceError('22000', 'a\0b', { detail: 'd', hint: 'h', position: 3 });
    const { connect } = await startStub({ session: () => ({ query: () => Promise.reject(error) }) });
    const [reply] = await (await connect()).exchange(query(''));
    expect(reply).toMatchObject({ code: '22000', message: 'a\\0b', detail: 'd', hint: 'h', position: '3' });
  });

  test("of the server's own are reported to both sides", async () => {
    const fault = new TypeError('oops');
    const { connect, seen } = await startStub({ session: () => ({ query: () => Promise.reject(fault) }) });
    const replies = await (await connect()).exchange(query(''));
    expect(replies.map(summarize)).toEqual(['error ERROR XX000', 'readyForQuery I']);
    expect(seen.faults.splice(0)).toEqual([fault]);
  });

  test('end a COPY that is waiting for the client, whose late data is dropped', async () => {
    const cancel = new AbortController();
    const { connect } = await startStub({
      session: (client) => ({
        async execute() {
          for await (const rows of client.copyIn(copyOf(), cancel.signal)) expect(rows).toEqual([]);
        },
      }),
    });
    const client = await connect();
    client.send(execute(), sync());
    await client.expect('copyInResponse');
    cancel.abort(new SluiceError('57014', 'canceled'));
    expect(summarize(await client.next())).toBe('error ERROR 57014');
    const late = await client.exchange(copyData(Buffer.from('a\tb\n')), serialize.copyDone(), sync());
    expect(late.map(summarize)).toEqual(['readyForQuery I']);
  });
});
