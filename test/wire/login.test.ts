import pg from 'pg';
import { serialize } from 'pg-protocol';
import { describe, expect, test, vi } from 'vitest';
import { SluiceError } from '../../src/errors/sluice-error.js';
import { frame, summarize, type RawClient } from '../support/raw-client.js';
import { certificate } from './fixtures.js';
import { LOGIN, startStub } from './stub-server.js';

const tls = await certificate();
const STARTUP = serialize.startup({ user: LOGIN.user });
const REFUSED = ['error FATAL 08P01', 'closed'];

function packet(major: number, minor: number, body = ''): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(8), Buffer.from(body)]);
  bytes.writeInt32BE(bytes.length);
  bytes.writeUInt32BE(major * 0x10000 + minor, 4);
  return bytes;
}

async function replies(client: RawClient, ...messages: Buffer[]): Promise<string[]> {
  return (await client.exchange(...messages)).map(summarize);
}

async function echoThroughDriver(port: number, config: pg.ClientConfig = {}): Promise<string> {
  const client = new pg.Client({ host: '127.0.0.1', port, ...LOGIN, ...config });
  await client.connect();
  const { rows } = await client.query('hello');
  await client.end();
  return rows[0].echo;
}

describe('SCRAM', () => {
  test('lets in the right password, and passes on the startup parameters', async () => {
    const { port, seen } = await startStub();
    expect(await echoThroughDriver(port, { database: 'db', application_name: 'app' })).toBe('hello');
    expect(seen.startups).toMatchObject([
      { user: 'ann', database: 'db', address: '127.0.0.1', settings: { application_name: 'app' } },
    ]);
  });

  test.each([{ password: 'wrong' }, { user: 'nobody' }])('refuses %j in the same words', async (login) => {
    const { port, seen } = await startStub();
    await expect(echoThroughDriver(port, login)).rejects.toMatchObject({
      code: '28P01',
      message: `password authentication failed for user "${login.user ?? LOGIN.user}"`,
    });
    expect(seen.startups).toEqual([]);
  });

  test('gives an unknown user the same salt each time, as it does a real one', async () => {
    const { open } = await startStub();
    const saltOf = async (user: string) => {
      const client = await open();
      client.send(serialize.startup({ user }));
      client.send(serialize.sendSASLInitialResponseMessage('SCRAM-SHA-256', 'n,,n=,r=abc'));
      await client.expect('authenticationSASL');
      return (await client.next()).data.split(',')[1];
    };
    expect(await saltOf('nobody')).toBe(await saltOf('nobody'));
    expect(await saltOf('nobody')).not.toBe(await saltOf('nobody else'));
  });

  test.each([
    ['a query', serialize.query('SELECT 1')],
    ['a plain password', serialize.password(LOGIN.password)],
    ['another mechanism', serialize.sendSASLInitialResponseMessage('PLAIN', 'n,,n=,r=abc')],
    ['a message without a nonce', serialize.sendSASLInitialResponseMessage('SCRAM-SHA-256', 'n,,n=')],
    ['the start of a large message', frame('p', Buffer.alloc(20_000)).subarray(0, 5)],
  ])('refuses %s in place of the first message', async (_, message) => {
    const { open, seen } = await startStub();
    expect((await replies(await open(), STARTUP, message)).slice(1)).toEqual(REFUSED);
    expect(seen.startups).toEqual([]);
  });
});

describe('TLS', () => {
  test.each([
    { keyType: 'rsa', algorithm: 'sha256' },
    { keyType: 'rsa', algorithm: 'sha512' },
    { keyType: 'ec', algorithm: 'sha384' },
  ] as const)('binds the login to a certificate of %j', async (kind) => {
    const identity = await certificate(kind);
    const { port } = await startStub({ tls: identity });
    const chosen = vi.spyOn(pg.Connection.prototype, 'sendSASLInitialResponseMessage');
    const ssl = { ca: identity.cert, servername: 'localhost' };
    expect(await echoThroughDriver(port, { ssl, enableChannelBinding: true })).toBe('hello');
    expect(chosen.mock.lastCall?.[0]).toBe('SCRAM-SHA-256-PLUS');
    chosen.mockRestore();
  });

  test('serves a client that cannot bind', async () => {
    const { open } = await startStub({ tls });
    const client = await (await (await open()).startTls(tls.cert)).logIn(LOGIN);
    expect(await replies(client, serialize.query('x'))).toContain('dataRow "x"');
  });

  test('refuses a client that was not shown the offer to bind', async () => {
    const { open } = await startStub({ tls });
    const client = await (await open()).startTls(tls.cert);
    const first = serialize.sendSASLInitialResponseMessage('SCRAM-SHA-256', 'y,,n=,r=abc');
    expect((await replies(client, STARTUP, first)).slice(1)).toEqual(REFUSED);
  });

  test('refuses plain bytes that follow the request', async () => {
    const { open } = await startStub({ tls });
    expect(await replies(await open(), serialize.requestSsl(), STARTUP)).toEqual(REFUSED);
  });

  test('outlives a failed handshake', async () => {
    const { open, port } = await startStub({ tls });
    const client = await open();
    client.send(serialize.requestSsl());
    expect(String(await client.bytes(1))).toBe('S');
    expect((await replies(client, STARTUP)).at(-1)).toBe('closed');
    expect(await echoThroughDriver(port)).toBe('hello');
  });

  test('declines GSSAPI, and TLS without a certificate, and goes on in the clear', async () => {
    const client = await (await startStub()).open();
    for (const request of [packet(1234, 5680), serialize.requestSsl()]) {
      client.send(request);
      expect(String(await client.bytes(1))).toBe('N');
    }
    expect((await client.logIn(LOGIN)).greeting.map(summarize)).toEqual([
      'parameterStatus server_version "15.0"',
      'backendKeyData',
      'readyForQuery I',
    ]);
  });
});

describe('the first packet', () => {
  test('of a newer minor version is told of 3.0 and of the options that are unknown', async () => {
    const { open, seen } = await startStub();
    const client = await open();
    client.send(packet(3, 2, 'user\0ann\0_pq_.novel\0on\0\0'));
    const { body } = await client.expect('negotiateProtocolVersion');
    expect(body.toString('latin1')).toBe('\0\x03\0\0\0\0\0\x01_pq_.novel\0');
    await client.authenticate(LOGIN.password);
    expect(seen.startups.map(({ database, settings }) => [database, settings])).toEqual([['ann', {}]]);
  });

  test.each([
    ['protocol 2', packet(2, 0), '0A000'],
    ['no user', packet(3, 0, '\0'), '28000'],
    ['no terminator', packet(3, 0, 'user\0ann\0'), '08P01'],
    ['HTTP', Buffer.from('GET / HTTP/1.1\r\n\r\n'), '08P01'],
  ])('is refused for %s', async (_, bytes, code) => {
    const { open } = await startStub();
    expect(await replies(await open(), bytes)).toEqual([`error FATAL ${code}`, 'closed']);
  });

  test('may cancel: in the clear, under TLS, or from a client that leaves at once', async () => {
    const { open, connect, seen } = await startStub({ tls });
    const { cancelRequest } = await connect();
    expect(await replies(await open(), cancelRequest)).toEqual(['closed']);
    expect(await replies(await (await open()).startTls(tls.cert), cancelRequest)).toEqual(['closed']);
    (await open()).socket.end(cancelRequest);
    await expect.poll(() => seen.cancels).toEqual(Array(3).fill([7, -11]));
  });
});

test('a session that cannot open ends the connection with its reason', async () => {
  const { port } = await startStub({
    session() {
      throw new SluiceError('3D000', 'no such database');
    },
  });
  await expect(echoThroughDriver(port)).rejects.toMatchObject({ severity: 'FATAL', code: '3D000' });
});
