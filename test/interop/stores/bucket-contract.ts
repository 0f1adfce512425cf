import type { IncomingMessage } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import type { SlotConnector } from '../../../src/connectors/api/slot-connector.js';
import { byUrl, inSoakOnly, networkOf } from '../../support/conformance.js';
import { freePort } from '../../support/free-port.js';
import { cuttingRelay, httpRelay, serveForTest } from '../../support/relays.js';
import { openSlotTables } from '../../support/slot-tables.js';
import type { TestSluice } from '../../support/sluice.js';
import { storeTables } from '../../support/store-tables.js';
import { describeStore, LARGE_ROWS, STORE_FILES } from './store-contract.js';

/** More than a page holds. */
const MANY = 1005;

export const BUCKET_FILES = {
  ...STORE_FILES,
  ...Object.fromEntries(Array.from({ length: MANY }, (_, n) => [`many/${1000 + n}.csv`, `n\n${n}\n`])),
  'many/z/last.csv': `n\n${MANY}\n`,
};

const isUpload = ({ method }: IncomingMessage) => method === 'PUT' || method === 'POST';

/** What every object store must do, given a bucket that holds `BUCKET_FILES`. */
export function describeBucket(
  sluice: TestSluice,
  connector: SlotConnector,
  options: Record<string, string>,
) {
  const { table, rows, count, insert } = storeTables(sluice, connector.name, options);
  const port = Number(new URL(options.endpoint).port);
  const prefixesOf = (requests: IncomingMessage[]) =>
    requests.flatMap(({ url }) => new URLSearchParams(url!.split('?')[1]).get('prefix') ?? []);

  const network = networkOf(sluice, 'http', byUrl('endpoint'));
  describeStore(sluice, connector.name, options, connector.name === 's3' ? network : inSoakOnly(network));

  test('reads a listing to its last page', async () => {
    const relay = await httpRelay(port);
    const name = await table({ endpoint: relay.url, path: 'many/' }, 'n int, _slot text');
    expect(await sluice.query(`SELECT count(*), sum(n) FROM ${name} WHERE _slot >= 'many/1998'`)).toEqual([
      ['8', '8012'],
    ]);
    expect(prefixesOf(relay.requests)).toEqual(['many/', 'many/', 'many/z/']);
  });

  test('lists only the prefixes that a predicate allows', async () => {
    const relay = await httpRelay(port);
    const name = await table({ endpoint: relay.url, path: '/parts/' }, 'n int, k int');
    expect(await sluice.query(`SELECT n FROM ${name} WHERE k = 2`)).toEqual([['2']]);
    expect(prefixesOf(relay.requests)).toEqual(['parts/', 'parts/k=2/']);
  });

  test('reads one object without the right to list', async () => {
    const { url } = await httpRelay(port, ({ url }) => (url!.includes('prefix=') ? 403 : undefined));
    expect(await rows({ endpoint: url, path: 'one.csv' })).toEqual([['1']]);
    await expect(rows({ endpoint: url, path: 'odd/' })).rejects.toMatchObject({ code: '42501' });
  });

  test('a missing bucket, a closed port and another kind of server are errors', async () => {
    const missing = { code: '58P01', message: expect.stringContaining('bucket "nowhere"') };
    await expect(rows({ bucket: 'nowhere' })).rejects.toMatchObject(missing);
    await expect(insert({ bucket: 'nowhere', path: 'a/' }, 1)).rejects.toMatchObject(missing);
    await expect(rows({ endpoint: `http://127.0.0.1:${await freePort()}` })).rejects.toMatchObject({
      code: '08001',
    });
    const endpoint = await serveForTest((_, reply) => reply.end('<html></html>'));
    await expect(rows({ endpoint })).rejects.toMatchObject({ code: '08P01' });
  });

  test('a body that is cut is fetched again, and is an error if that fails too', async () => {
    const through = async (times?: number) =>
      count({ endpoint: `http://127.0.0.1:${await cuttingRelay(port, 500_000, times)}`, path: 'large.csv' });
    expect(await through(1)).toBe(LARGE_ROWS);
    await expect(through()).rejects.toMatchObject({ code: '08006' });
  });

  test('a busy server is asked again', async () => {
    const relay = await httpRelay(port, () => (relay.requests.length <= 2 ? 503 : undefined));
    expect(await rows({ endpoint: relay.url, path: 'one.csv' })).toEqual([['1']]);
  });

  test.each(['lost/', 'lost.csv'])('an upload to %s whose reply is lost adds its rows once', async (path) => {
    await insert({ path }, 1);
    let uploads = 0;
    const { url } = await httpRelay(port, (request) =>
      isUpload(request) && ++uploads === 1 ? 'lose' : undefined,
    );
    await insert({ endpoint: url, path }, 2);
    expect([uploads, await rows({ path })]).toEqual([2, [['1'], ['2']]]);
  });

  test('a write never replaces what another writer has put there since', async () => {
    const other = await openSlotTables();
    onTestFinished(other.close);
    const path = 'raced.csv';
    const { url } = await httpRelay(port, async (request) => {
      if (isUpload(request)) await other.table({ ...options, path }, 'n int4', connector).insert([['1']]);
    });
    // First there is no file, and then there is one.
    for (const expected of [[['1']], [['1'], ['1']]]) {
      await expect(insert({ endpoint: url, path }, 2)).rejects.toMatchObject({ code: '40001' });
      expect(await rows({ path })).toEqual(expected);
    }
  });

  test('a failed overwrite takes back its files and keeps the old ones', async () => {
    const place = { path: 'kept/', partition_by: 'k', save_mode: 'overwrite' };
    await sluice.query(`INSERT INTO ${await table(place, 'n int, k int')} VALUES (0, 0)`);
    let uploads = 0;
    const { url } = await httpRelay(port, (request) =>
      isUpload(request) && ++uploads === 2 ? 403 : undefined,
    );
    const failing = await table({ ...place, endpoint: url }, 'n int, k int');
    await expect(sluice.query(`INSERT INTO ${failing} VALUES (1, 1), (2, 2)`)).rejects.toMatchObject({
      code: '42501',
    });
    expect(await rows(place)).toEqual([['0']]);
  });
}
