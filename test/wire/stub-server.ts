import { expect, onTestFinished } from 'vitest';
import type { Client, Session, SessionHost, Startup } from '../../src/session/contract.js';
import { limitsWith } from '../../src/types/limits.js';
import { batchOf, type TextRow } from '../../src/types/row-batch.js';
import { createVerifier } from '../../src/types/scram-verifier.js';
import { WireServer, type WireOptions } from '../../src/wire/wire-server.js';
import { RawClient } from '../support/raw-client.js';
import { field } from './fixtures.js';

export const LOGIN = { user: 'ann', password: 'pässword' };
const VERIFIER = createVerifier(LOGIN.password);

interface StubOptions {
  readonly tls?: WireOptions['tls'];
  /** Replaces methods of each session. */
  readonly session?: (client: Client) => Partial<Session>;
}

/**
 * The front end over sessions that only echo, which lets a test stall or break one at will. It stops with the test,
 * and fails that if `faults` is not empty.
 */
export async function startStub({ tls, session }: StubOptions = {}) {
  const seen = { startups: [] as Startup[], cancels: [] as number[][], closes: 0, faults: [] as unknown[] };
  const host: SessionHost = {
    limits: limitsWith(),
    refused: () => undefined,
    verifierOf: (user) => (user === LOGIN.user ? VERIFIER : undefined),
    cancel: (...key) => void seen.cancels.push(key),
    async open(startup, client) {
      seen.startups.push(startup);
      return { ...echoSession(client), close: async () => void seen.closes++, ...session?.(client) };
    },
  };
  const onError = (error: unknown) => seen.faults.push(error);
  const server = await WireServer.listen(host, { host: '127.0.0.1', port: 0, tls, onError });
  onTestFinished(async () => {
    await server.close();
    expect(seen.faults).toEqual([]);
  });
  const { port } = server;
  return {
    server,
    port,
    seen,
    open: () => RawClient.open(port),
    connect: () => RawClient.connect(port, LOGIN),
  };
}

/** A query gives its own text, and a prepared statement gives its parameters. */
function echoSession(client: Client): Omit<Session, 'close'> {
  let parameterTypes: readonly number[] = [];
  let row: TextRow = [];
  const fields = () => parameterTypes.map((oid) => field('echo', oid));
  const answer = async (values: TextRow) => {
    await client.rows(batchOf([values]));
    client.complete('SELECT 1');
  };
  const ignore = async () => undefined;
  return {
    processId: 7,
    secretKey: -11,
    transactionStatus: 'idle',
    reportedSettings: () => new Map([['server_version', '15.0']]),
    query(sql) {
      client.describe([field('echo')], false);
      return answer([sql]);
    },
    parse: async (_name, _sql, types) => void ([parameterTypes, row] = [types, types.map(() => null)]),
    describeStatement: () => ({ parameterTypes, fields: fields() }),
    bind: async (_portal, _statement, parameters) => void (row = parameters),
    describePortal: fields,
    execute: () => answer(row),
    closeStatement: ignore,
    closePortal: ignore,
    sync: ignore,
    fail: ignore,
  };
}
