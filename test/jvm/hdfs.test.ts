import { userInfo } from 'node:os';
import { afterAll, expect, test } from 'vitest';
import { serveFiles } from '../interop/stores/servers.js';
import { describeStore, STORE_FILES } from '../interop/stores/store-contract.js';
import { byUrl, networkOf } from '../support/conformance.js';
import { freePort } from '../support/free-port.js';
import { manualPage, redirected } from '../support/manual.js';
import { startSluice } from '../support/sluice.js';
import { storeTables, withClause } from '../support/store-tables.js';

const httpPort = await freePort();
const [sluice, hdfs] = await Promise.all([
  startSluice(),
  serveFiles(STORE_FILES, ({ home, root, port }) => [
    ...['java', '-XX:TieredStopAtLevel=1', '-cp', '.interop/hadoop/*', 'test/jvm/MiniHdfs.java'],
    ...[home, root, `${httpPort}`, `${port}`],
  ]),
]);
afterAll(() => Promise.all([sluice.stop(), hdfs.stop()]));

const options = { url: `http://127.0.0.1:${httpPort}`, user: userInfo().username };

describeStore(sluice, 'hdfs', options, networkOf(sluice, 'http', byUrl('url')));

test('a user without the right to write is refused', async () => {
  const { rows, insert } = storeTables(sluice, 'hdfs', { ...options, user: 'ann', path: '/one.csv' });
  await expect(insert({}, 2)).rejects.toMatchObject({ code: '42501' });
  expect(await rows({})).toEqual([['1']]);
});

test('writers of a Delta table at once lose nothing', async () => {
  await sluice.query(
    `CREATE TABLE raced (n int) USING hdfs ${withClause({ ...options, path: 'raced', format: 'delta' })}`,
  );
  const clients = await Promise.all([1, 2, 3].map(() => sluice.connect()));
  await Promise.all(
    clients.map(async (client) => {
      for (const n of [1, 2, 3, 4]) await client.query(`INSERT INTO raced VALUES (${n})`);
    }),
  );
  await sluice.query('DELETE FROM raced WHERE n = 4');
  expect(await sluice.query('SELECT count(*), sum(n) FROM raced')).toEqual([['9', '18']]);
});

test("the manual's example gives the rows that it shows", () =>
  manualPage('connectors/hdfs.md').expectShownRows(redirected(sluice.query, options)));
