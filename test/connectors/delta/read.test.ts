import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { cp, readFile, rm, utimes, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { startSluice } from '../../support/sluice.js';
import { deltaTables, field, metaData, protocol, struct } from './delta-tables.js';

const data = resolve('../shared/data');
const isThere = existsSync(data);
const sluice = await startSluice({ args: isThere ? ['--file-root', data] : [] });
afterAll(() => sluice.stop());
const { table, rows, commit, add, logFile, filesKept } = deltaTables(sluice);

const N = [field('n', 'long')];
const numbers = (...values: number[]) => values.map((value) => [String(value)]);

describe.skipIf(!isThere)('the tables in ../shared/data (skipped where it is absent)', () => {
  const cases = (isThere ? ['delta-golden', 'delta-rs'] : []).flatMap((set) =>
    [...readFileSync(join(data, set, 'SOURCE.md'), 'utf8').matchAll(/^\| (\S+) \| (\d+) \|$/gm)].map(
      ([, name, count]) => [name, Number(count), join(data, set, name)] as const,
    ),
  );

  test('all are covered, and the one from the future is refused', async () => {
    const folders = ['delta-golden', 'delta-rs']
      .flatMap((set) => readdirSync(join(data, set)))
      .filter((name) => !/^[A-Z]/.test(name));
    expect(cases).toHaveLength(folders.length - 1);
    await expect(
      table(join(data, 'delta-golden/deltalog-invalid-protocol-version/delta')),
    ).rejects.toMatchObject({
      code: '0A000',
      message: expect.stringContaining('reader version 99'),
    });
  });

  test.each(cases)('%s has its %i rows', async (_, count, folder) => {
    const actual = await table(join(folder, 'delta'));
    const [path, format] = existsSync(join(folder, 'expected'))
      ? ['expected', 'parquet']
      : ['expected.jsonl', 'json'];
    const expected = await table(join(folder, path), `LIKE ${actual}`, { format });
    const read = async (name: string) =>
      (await sluice.query(`SELECT * FROM ${name}`)).map((row) => row.slice(0, -2)).sort();
    const found = await read(actual);
    expect(found).toHaveLength(count);
    expect(await sluice.query(`SELECT count(*) FROM ${actual}`)).toEqual([[String(count)]]);
    expect(found).toEqual(await read(expected));
  });
});

test('reads a past version by number or by time', async () => {
  const [first, second] = [
    await add('past', 'a.parquet', 'SELECT 1 n'),
    await add('past', 'b.parquet', 'SELECT 2 n, 7 m'),
  ];
  await commit('past', 0, protocol(), metaData(N), first);
  await commit('past', 1, metaData([...N, field('m', 'integer')]), second);
  await commit('past', 2, { remove: first.add });
  for (const version of [0, 1, 2]) await utimes(logFile('past', version), 0, Date.UTC(2020, version) / 1000);

  expect(await rows('past', 'n int, m int')).toEqual([['2', '7']]);
  expect(await rows('past', 'n int, m int', { version_as_of: '1' })).toEqual([
    ['1', null],
    ['2', '7'],
  ]);
  const at = (timestamp_as_of: string) => rows('past', 'n int', { timestamp_as_of });
  expect(await at('2020-02-01 00:59:59.999+01')).toEqual(numbers(1));
  expect(await at('2020-02-01')).toEqual(numbers(1, 2));
  expect(await at('2030-01-01T00:00Z')).toEqual(numbers(2));
  await expect(at('2019-12-31')).rejects.toThrow('is before the oldest version');
  await expect(at('2020-02-30')).rejects.toThrow('must be a date or a time');
  await expect(rows('past', 'n int', { version_as_of: '3' })).rejects.toThrow('the latest is 2');
  await expect(rows('past', 'm int', { version_as_of: '0' })).rejects.toMatchObject({ code: '42703' });
  expect(await rows('past', 'm int', { version_as_of: '0', missing_columns: 'null' })).toEqual([[null]]);
  await expect(
    sluice.query(`INSERT INTO ${await table('past', '', { version_as_of: '1' })} VALUES (3)`),
  ).rejects.toThrow('past version');

  const recording = {
    'delta.enableInCommitTimestamps': 'true',
    'delta.inCommitTimestampEnablementVersion': '3',
  };
  await commit(
    'past',
    3,
    { commitInfo: { inCommitTimestamp: Date.UTC(2021, 0) } },
    metaData(N, recording),
    first,
  );
  await commit('past', 4, { commitInfo: { inCommitTimestamp: Date.UTC(2022, 0) } }, { remove: second.add });
  expect([await at('2020-12-31'), await at('2021-06-01'), await at('2022-01-01')]).toEqual([
    numbers(2),
    numbers(1, 2),
    numbers(1),
  ]);
});

test('takes the newest checkpoint that is whole, whatever its kind and the hint', async () => {
  const files = await Promise.all([1, 2, 3].map((n) => add('points', `${n}.parquet`, `SELECT ${n} n`)));
  const schema = metaData(N).metaData.schemaString;
  const head = `SELECT {minReaderVersion: 3, minWriterVersion: 7, readerFeatures: ['v2Checkpoint']} AS protocol,
    {id: 'x', format: {provider: 'parquet'}, schemaString: '${schema}', partitionColumns: []::VARCHAR[]} AS metaData`;
  const adds = `SELECT {path: n || '.parquet', size: ${files[0].add.size}, modificationTime: 0,
    stats_parsed: {numRecords: 1, minValues: {n: n}, maxValues: {n: n}}} AS add FROM range(1, 3) AS r(n)`;
  const inLog = (version: number, ending: string) =>
    `_delta_log/${String(version).padStart(20, '0')}.checkpoint.${ending}`;
  await add('points', '_delta_log/_sidecars/s.parquet', adds);
  await add(
    'points',
    inLog(5, '80a083e8-7026-4e79-81be-64bd76c43a11.parquet'),
    `${head} UNION ALL BY NAME SELECT {path: 's.parquet'} AS sidecar`,
  );
  await add('points', inLog(6, '0000000001.0000000002.parquet'), head);
  await commit('points', 6, files[2]);
  for (const hint of ['{"version":6}', '{"version":99}', '{"ver']) {
    await writeFile(join(sluice.fileRoot, 'points/_delta_log/_last_checkpoint'), hint);
    expect(await rows('points', 'n int')).toEqual(numbers(1, 2, 3));
  }
  expect(await filesKept(`SELECT n FROM ${await table('points')} WHERE n = 3`)).toBe(1);
  await expect(rows('points', 'n int', { version_as_of: '4' })).rejects.toThrow('no longer in its log');
});

test.each(['name', 'id'])('maps columns by %s, at any depth', async (mode) => {
  const mapped = (name: string, id: number, type: unknown) =>
    field(name, type, { 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': `col-${id}` });
  const item = struct(
    mapped('At', 3, 'timestamp'),
    mapped('added "later"', 4, 'string'),
    mapped('ratio', 5, 'double'),
  );
  const fields = [
    mapped('Unit Price', 1, 'long'),
    mapped('items', 2, { type: 'array', elementType: item, containsNull: true }),
    mapped('p', 6, 'date'),
  ];
  const [a, b, c, d] =
    mode === 'name' ? [1, 2, 3, 5].map((id) => `"col-${id}"`) : ['items', 'x', 'ratio', 'y'];
  const query = `SELECT 0 AS p, 5 AS ${a}, [{${d}: 'NaN'::DOUBLE, dropped: 1, ${c}: TIMESTAMP '2020-01-01'}, NULL] AS ${b}`;
  const ids = `, FIELD_IDS {${a}: 1, ${b}: {__duckdb_field_id: 2, element: {${c}: 3, ${d}: 5}}}`;
  const file = await add(mode, 'a.parquet', query, { partitionValues: { 'col-6': '2020-02-02' } }, ids);
  await commit(
    mode,
    0,
    protocol(['columnMapping']),
    metaData(fields, { 'delta.columnMapping.mode': mode }, ['p']),
    file,
  );
  const name = await table(mode);
  const items = '[{"At": "2020-01-01 00:00:00+00", "ratio": "NaN", "added \\"later\\"": null}, null]';
  const read = () =>
    sluice
      .query(`BEGIN; SET LOCAL TimeZone = 'Asia/Tokyo'; SELECT unit_price, items, p FROM ${name} ORDER BY 1`)
      .finally(() => sluice.query('END'));
  expect(await read()).toEqual([['5', items, '2020-02-02']]);
  await sluice.query(
    `INSERT INTO ${name} SELECT 6, items, p FROM ${name}; UPDATE ${name} SET unit_price = 4 WHERE unit_price = 5`,
  );
  expect(await read()).toEqual([
    ['4', items, '2020-02-02'],
    ['6', items, '2020-02-02'],
  ]);
});

test('reads widened types, and refuses a file of another type', async () => {
  const fields = [
    field('n', 'long'),
    field('d', 'decimal(20,4)'),
    field('t', 'timestamp_ntz'),
    field('f', 'double'),
  ];
  const stats = JSON.stringify({ minValues: { f: 0.1 }, maxValues: { f: 0.1 } });
  const old = await add(
    'wide',
    'a.parquet',
    `SELECT 1::TINYINT n, 1.5 d, DATE '2020-01-01' t, 0.1::FLOAT f`,
    { stats },
  );
  await commit('wide', 0, protocol(['typeWidening', 'timestampNtz']), metaData(fields), old);
  const name = await table('wide');
  expect(await sluice.query(`SELECT n, d, t FROM ${name} WHERE f = 0.10000000149011612`)).toEqual([
    ['1', '1.5000', '2020-01-01 00:00:00'],
  ]);
  await commit('wide', 1, await add('wide', 'b.parquet', 'SELECT 1.5 n'));
  await expect(sluice.query(`SELECT n FROM ${name}`)).rejects.toThrow(
    'it stores field "n" as numeric(2,1), where the table has bigint',
  );
});

test("statistics rule files out, and never one that another writer's rounding hides a row in", async () => {
  const fields = [
    field('n', 'long'),
    field('s', 'string'),
    field('t', 'timestamp'),
    field('f', 'double'),
    field('d', 'decimal(30,2)'),
    field('e', 'long'),
  ];
  const bounds =
    '"n":9007199254740993,"s":"abc","t":"2020-01-01T01:00:00.123+01:00","f":1,"d":1.2345678901234567e19';
  const stats = `{"numRecords":1,"minValues":{${bounds}},"maxValues":{${bounds}},"nullCount":{"n":0,"e":1}}`;
  const query = `SELECT 9007199254740993 n, 'abc😀' s, TIMESTAMPTZ '2020-01-01 00:00:00.123999+00' t, 'NaN'::DOUBLE f, 12345678901234567890.12 d`;
  await commit('stats', 0, protocol(), metaData(fields), await add('stats', 'a.parquet', query, { stats }));
  const name = await table('stats');
  const holding = [
    'n > 9007199254740992',
    'n <> 9007199254740992',
    "s = 'abc😀'",
    "s LIKE 'abc😀%'",
    "t > '2020-01-01 00:00:00.1239'",
    'd = 12345678901234567890.12',
    'e IS NULL',
  ];
  expect(await sluice.query(`SELECT count(*) FROM ${name} WHERE ${holding.join(' AND ')} AND f > 2`)).toEqual(
    [['1']],
  );
  for (const condition of [
    'n IN (1, 2)',
    'n IS NULL',
    "s > 'abd' OR s LIKE 'b%'",
    "t < '2020-01-01'",
    'f = 2',
    'd < 5',
    'e = 1',
  ])
    expect(await filesKept(`SELECT n FROM ${name} WHERE ${condition}`), condition).toBe(0);
});

test('leaves out the rows of a deletion vector, in each kind of container', async () => {
  const words = (...values: number[]) => Buffer.from(new Uint16Array(values).buffer);
  const bytes = Buffer.concat([
    Buffer.from('d1d33964010000000000000000000000', 'hex'),
    words(12347, 2),
    Buffer.from([0b010]),
    words(0, 1, 1, 9, 2, 32767),
    ...[words(0, 5), words(1, 10, 9), Buffer.alloc(8192, 0b01010101), Buffer.alloc(1)],
  ]);
  const digits = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
  const groups = Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32BE(4 * index));
  const pathOrInlineDv = groups
    .flatMap((group) => [4, 3, 2, 1, 0].map((place) => digits[Math.floor(group / 85 ** place) % 85]))
    .join('');
  const deletionVector = {
    storageType: 'i',
    pathOrInlineDv,
    sizeInBytes: bytes.length - 1,
    cardinality: 32780,
  };
  const file = await add('vector', 'a.parquet', 'SELECT range n, 0 file_row_number FROM range(200000)');
  await commit('vector', 0, protocol(['deletionVectors']), metaData(N), file);
  const name = await table('vector');
  await sluice.query(`BEGIN; UPDATE ${name} SET n = -1 WHERE n = 5`);
  await commit('vector', 1, { add: { ...file.add, deletionVector } }, { remove: file.add });
  await expect(sluice.query('COMMIT')).rejects.toMatchObject({ code: '40001' });
  const isDeleted = 'n IN (0, 5) OR n BETWEEN 65546 AND 65555 OR n BETWEEN 131072 AND 196607 AND n % 2 = 0';
  const counts = () =>
    sluice.query(`SELECT count(*), count(*) FILTER (WHERE ${isDeleted}), min(n) FROM ${name}`);
  expect(await counts()).toEqual([['167220', '0', '1']]);
  await sluice.query(`DELETE FROM ${name} WHERE n IN (1, 199999)`);
  expect(await counts()).toEqual([['167218', '0', '2']]);

  await commit(
    'vector',
    2,
    { remove: { ...file.add, deletionVector } },
    { add: { ...file.add, deletionVector: { ...deletionVector, cardinality: 7 } } },
  );
  await expect(counts()).rejects.toMatchObject({ code: 'XX001' });
});

test.skipIf(!isThere)('notices a deletion vector whose checksum is wrong', async () => {
  const folder = join(sluice.fileRoot, 'flipped');
  await cp(join(data, 'delta-rs/table-with-dv-small/delta'), folder, { recursive: true });
  const file = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.bin'))!,
  );
  const bytes = await readFile(file);
  bytes[bytes.length - 6] ^= 1;
  await rm(file);
  await writeFile(file, bytes);
  await expect(rows('flipped', 'value int')).rejects.toMatchObject({ code: 'XX001' });
});

test('refuses what it cannot read, and says why', async () => {
  const file = await add('bad', 'a.parquet', 'SELECT 1 n');
  const refusals: [object[], string, string][] = [
    [[protocol(['catalogManaged'])], '0A000', 'feature "catalogManaged"'],
    [
      [protocol(['variantType']), metaData([...N, field('v', 'variant')])],
      '0A000',
      'type "variant" of column "v"',
    ],
    ...['../past/a.parquet', '%2E%2E/past/a.parquet', '/etc/a.parquet', 's3://other/a.parquet'].map(
      (path): [object[], string, string] => [
        [{ add: { ...file.add, path } }],
        '0A000',
        "outside the table's folder",
      ],
    ),
    [[{ add: { ...file.add, path: 'gone.parquet' } }], '58P01', 'gone.parquet'],
    [[{ add: {} }], 'XX001', 'line 1 of file'],
    [[], 'XX001', 'is empty'],
  ];
  await commit('bad', 0, protocol(), metaData(N), file);
  const name = await table('bad');
  for (const [actions, code, words] of refusals) {
    await commit('bad', 1, ...actions);
    await expect(sluice.query(`SELECT n FROM ${name}`)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  }
  await rm(logFile('bad', 1));
  await commit('bad', 2, file);
  await expect(sluice.query(`SELECT n FROM ${name}`)).rejects.toThrow('version 1 is missing');
  await expect(table('nowhere')).rejects.toMatchObject({ code: '58P01' });
  await expect(table('bad/*', 'n int')).rejects.toThrow('without wildcards');
  await expect(table('a.csv', 'n int', { format: undefined, upsert_key: 'n' })).rejects.toThrow(
    "needs the format 'delta'",
  );
});

test('a Delta table is not read or written as plain Parquet unless the format says so', async () => {
  await commit('lake/t', 0, protocol(), metaData(N), await add('lake/t', 'a.parquet', 'SELECT 1 n'));
  await add('lake/t', 'uncommitted.parquet', 'SELECT 2 n');
  const refusal = { code: '42809', hint: expect.stringContaining("'delta'") };
  for (const path of ['lake/t', 'lake/t/*.parquet', 'lake/'])
    await expect(table(path, '', { format: undefined })).rejects.toMatchObject(refusal);
  await expect(
    sluice.query(`TRUNCATE ${await table('lake/t/', 'n int', { format: undefined })}`),
  ).rejects.toMatchObject(refusal);
  expect(await rows('lake/t', 'n int', { format: 'parquet' })).toEqual(numbers(1, 2));
  expect(await rows('lake/t/a.parquet', 'n int', { format: undefined })).toEqual(numbers(1));
  expect(await sluice.query(`SELECT _slot FROM sluice.slots('${await table('lake/t')}')`)).toEqual([
    ['lake/t/a.parquet'],
  ]);
});

test('a partition value is found under the spelling that the list of partition columns has', async () => {
  const file = await add('cased', 'a.parquet', 'SELECT 1 AS n', { partitionValues: { Shop: 'north' } });
  await commit('cased', 0, protocol(), metaData([...N, field('shop', 'string')], {}, ['Shop']), file);
  const name = await table('cased');
  expect(await sluice.query(`SELECT n, shop FROM ${name} WHERE shop = 'north'`)).toEqual([['1', 'north']]);
});
