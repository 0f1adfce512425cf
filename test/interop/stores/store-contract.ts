import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serverChecker } from '../../support/check-server.js';
import type { Network } from '../../../src/conformance/faults/network.js';
import { describeConformance, describeFaults, inSoakOnly } from '../../support/conformance.js';
import type { TestSluice } from '../../support/sluice.js';
import { storeTables, withClause, type Options } from '../../support/store-tables.js';
import { eventually } from '../../support/streams.js';

const ODD_NAMES = [' lead.csv', 'a  b+c.csv', 'q?x=1&y#%20.csv', "sub [1]/é*'(ü).csv"].map(
  (name) => `odd/${name}`,
);
export const LARGE_ROWS = 150_000;

/** What a server must hold for `describeStore`. */
export const STORE_FILES = {
  ...Object.fromEntries([...ODD_NAMES, 'odd/.hidden.csv', 'odder/a.csv'].map((name) => [name, 'n\n1\n'])),
  ...Object.fromEntries([1, 2, 3].map((n) => [`parts/k=${n}/a.csv.gz`, gzipSync(`n\n${n}\n`)])),
  'one.csv': 'n\n1\n',
  'large.csv': `n\n${Array.from({ length: LARGE_ROWS }, (_, n) => `${n}\n`).join('')}`,
};

/** In CSV, which can still be read when it is cut short, where Parquet would betray that. */
export function describeStoreFaults(
  title: string,
  sluice: TestSluice,
  connector: string,
  options: Options,
  network?: Network,
) {
  const at = (path: string) => ({ connector, options: { ...options, path } });
  describeFaults(title, {
    query: sluice.query,
    network,
    newPlace: (name) => ({ ...at(`${name}/*.csv`), oneFile: at(`${name}.csv`) }),
  });
}

/** What every store that can be written must do. */
export function describeStore(sluice: TestSluice, connector: string, options: Options, network?: Network) {
  const { table, rows, insert } = storeTables(sluice, connector, options);

  describeConformance(connector, {
    query: sluice.query,
    pruningColumn: { name: '_slot', type: 'text' },
    predicates: 3,
    newPlace: (name) => ({ connector, options: { ...options, path: `${name}/*.parquet` } }),
  });
  describeStoreFaults(connector, sluice, connector, options, network);
  if (network && connector !== 'ftps') {
    describeFaults(`Delta on ${connector}`, {
      query: sluice.query,
      network: inSoakOnly(network),
      newPlace: (path) => ({ connector, options: { ...options, path, format: 'delta' } }),
    });
  }

  test('lists odd names and subfolders, with sizes and dates', async () => {
    const name = await table({ path: 'odd' }, 'n int, _slot text, _slot_size int, _slot_date timestamptz');
    const isRecent = "_slot_date BETWEEN now() - interval '1 hour' AND now() + interval '1 minute'";
    expect(await sluice.query(`SELECT _slot, _slot_size, n, ${isRecent} FROM ${name} ORDER BY 1`)).toEqual(
      ODD_NAMES.map((slot) => [slot, '4', '1', 't']),
    );
  });

  test('sluice.check_server lists the root', async () => {
    const check = serverChecker(sluice, connector, options);
    expect(await check()).toBe('listed its top folder');
    expect(await check({ path: 'parts/' })).toBe('listed "parts"');
    expect(await check({ path: 'nowhere/' })).toMatch(/^58P01 /);
  });

  test('infers columns and partitions', async () => {
    expect(
      await sluice.query(`SELECT n, k FROM ${await table({ path: 'parts/' }, '')} WHERE k > 1 ORDER BY n`),
    ).toEqual([
      ['2', '2'],
      ['3', '3'],
    ]);
  });

  test('streams a folder into another, and then what is added', async () => {
    const at = (path: string) =>
      `(n int) USING ${connector} ${withClause({ ...options, path, settle_time: '1ms' })}`;
    await insert({ path: 'inflow/' }, 1);
    await sluice.query(`
      CREATE TABLE inflow ${at('inflow/')}; CREATE TABLE outflow ${at('outflow.csv')};
      CREATE STREAM flow WITH (every = '50ms') AS INSERT INTO outflow SELECT n FROM inflow`);
    const progress = () => sluice.query('SELECT rows, last_warning FROM sluice.streams');
    await eventually(progress).toEqual([['1', null]]);
    await insert({ path: 'inflow/' }, 2);
    await eventually(progress).toEqual([['2', null]]);
    await sluice.query('DROP TABLE inflow, outflow CASCADE');
    expect(await rows({ path: 'outflow.csv' })).toEqual([['1'], ['2']]);
  });

  test('copies a large file', async () => {
    const [from, to] = [await table({ path: 'large.csv' }), await table({ path: 'copy of large.csv' })];
    await sluice.query(`INSERT INTO ${to} SELECT * FROM ${from}`);
    expect(await sluice.query(`SELECT count(DISTINCT n), max(n) FROM ${to}`)).toEqual([
      [`${LARGE_ROWS}`, `${LARGE_ROWS - 1}`],
    ]);
  });

  test.each(['out/dé ep+/', 'out.csv'])('appends to, overwrites and truncates %s', async (path) => {
    await insert({ path }, 1);
    await insert({ path }, 2);
    expect(await rows({ path })).toEqual([['1'], ['2']]);
    await expect(insert({ path, save_mode: 'error' }, 3)).rejects.toMatchObject({ code: '58P02' });
    await insert({ path, save_mode: 'overwrite' }, 3);
    expect(await rows({ path })).toEqual([['3']]);
    const name = await table({ path });
    await sluice.query(`BEGIN; TRUNCATE ${name}; INSERT INTO ${name} VALUES (4); COMMIT`);
    expect(await rows({ path })).toEqual([['4']]);
    await sluice.query(`TRUNCATE ${name}`);
    expect(await rows({ path })).toEqual([]);
  });

  test('a partitioned write of no rows leaves a table that can be read', async () => {
    const name = await table({ path: 'none/', partition_by: 'k', save_mode: 'overwrite' }, 'n int, k int');
    for (let round = 0; round < 2; round++) await sluice.query(`INSERT INTO ${name} SELECT 1, 1 WHERE false`);
    expect(await sluice.query(`SELECT * FROM ${name}`)).toEqual([]);
  });

  test('a missing path is an error, and a glob without a match is not', async () => {
    for (const path of ['nowhere/', 'nowhere.csv', 'nowhere/*.csv', 'od'])
      await expect(rows({ path })).rejects.toMatchObject({ code: '58P01' });
    expect(await rows({ path: 'odd/*.json' })).toEqual([]);
  });
}
