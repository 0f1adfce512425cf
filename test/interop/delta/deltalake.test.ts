import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, cp, readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, expect, test } from 'vitest';
import { deltaTables } from '../../connectors/delta/delta-tables.js';
import { startFtpServer } from '../../support/ftp-server.js';
import { httpRelay } from '../../support/relays.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables, withClause, type Options } from '../../support/store-tables.js';
import { startFakeGcs, startMoto, startOpenSsh } from '../stores/servers.js';

const child = spawn('.interop/venv/bin/python', [join(import.meta.dirname, 'with_deltalake.py')], {
  stdio: ['pipe', 'pipe', 'inherit'],
  env: { AWS_EC2_METADATA_DISABLED: 'true' },
});
const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
const [sluice, moto] = await Promise.all([startSluice(), startMoto({})]);
afterAll(() => Promise.all([sluice.stop(), moto.stop(), child.stdin.end()]));

const { query } = sluice;
const { table, logFile, filesKept } = deltaTables(sluice);
const golden = resolve('../shared/data/delta-golden');
const at = (path: string) => JSON.stringify(join(sluice.fileRoot, path));
const s3 = { ...moto.options, format: 'delta' };
const storage = `storage_options=${JSON.stringify({
  AWS_ENDPOINT_URL: moto.url,
  AWS_ACCESS_KEY_ID: s3.access_key_id,
  AWS_SECRET_ACCESS_KEY: s3.secret_access_key,
  AWS_REGION: 'us-east-1',
  AWS_ALLOW_HTTP: 'true',
})}`;

/** The value of the last expression. */
async function python(...expressions: string[]) {
  child.stdin.write(`${JSON.stringify(expressions.map((each) => `(${each})`))}\n`);
  const { value, error } = JSON.parse((await answers.next()).value);
  if (error) throw new Error(error);
  return value;
}

test('deltalake reads every type, the partitions, the statistics and a checkpoint', async () => {
  const columns = `n int, p text, at timestamptz, big bigint, d numeric(30,2), f real, long text, b bytea, yes boolean, day date,
    local timestamp, moment timestamptz, list smallint[], j jsonb, clock time`;
  const name = await table('ours', columns, { partition_by: 'p, at', upsert_key: 'n' });
  await query(`INSERT INTO ${name} VALUES (1, 'a/b %+é', '2020-01-01 00:00:00.000001+00', 9007199254740993, 12345678901234567890.12,
    0.5, repeat('z', 40), '\\x00ff', true, '1969-12-31', '2020-01-01 10:00:00.123456', '1969-12-31 23:59:59.999999+00', '{1,NULL}',
    '{"a": 1}', '12:00')`);
  for (let n = 2; n <= 8; n++) await query(`INSERT INTO ${name} (n, big) VALUES (${n}, 0), (${n + 1}, 1)`);
  await query(`UPDATE ${name} SET p = 'moved' WHERE n = 2`);
  await query(`DELETE FROM ${name} WHERE n = 3`);
  await query(`INSERT INTO ${name} (n, f) VALUES (10, 'NaN')`);
  for (let version = 0; version < 10; version++) await rm(logFile('ours', version));

  const ours = `DeltaTable(${at('ours')})`;
  const bounds = `long = repeat('z', 40) AND big > 9007199254740992 AND local > '2020-01-01 10:00:00.123' AND day < '1970-01-01'
    AND moment < '1970-01-01T00:00:00Z' AND d > 12345678901234567890 AND yes`;
  const texts = 'p, at, CAST(big AS VARCHAR), d, f, b, yes, day, local, moment, list, j, clock';
  expect(await python(`rows(${ours}, "${texts}", """WHERE ${bounds}""")`)).toEqual([
    [
      ...[
        'a/b %+é',
        '2020-01-01 00:00:00.000001+00:00',
        '9007199254740993',
        '12345678901234567890.12',
        0.5,
        "b'\\x00\\xff'",
        true,
      ],
      ...[
        '1969-12-31',
        '2020-01-01 10:00:00.123456',
        '1969-12-31 23:59:59.999999+00:00',
        [1, null],
        '{"a": 1}',
        '12:00:00',
      ],
    ],
  ]);
  const all = [1, 2, 4, 5, 6, 7, 8, 9, 10];
  expect((await python(`rows(${ours}, "n")`)).flat()).toEqual(all);
  expect(await python(`sorted(row["n"] for row in ${ours}.to_pyarrow_table().to_pylist())`)).toEqual(all);
  expect(await python(`rows(${ours}, "n", "WHERE p = 'moved'")`)).toEqual([[2]]);
  expect(await python(`${ours}.history(1)[0]["engineInfo"]`)).toBe('Sluice');
});

test("Sluice reads and changes deltalake's table, after a merge, a compaction and a checkpoint", async () => {
  const theirs = `DeltaTable(${at('theirs')})`;
  const schema = `pa.schema([pa.field("n", pa.int64(), False), ("p", pa.string()), ("at", pa.timestamp("us", "UTC")),
    ("d", pa.decimal128(25, 2)), ("s", pa.struct([("b", pa.binary()), ("m", pa.map_(pa.int8(), pa.list_(pa.date32())))]))])`;
  const row = `{"n": n, "p": ["a b/%", None][n % 2], "at": datetime.datetime(2020, 1, 1, 0, 0, 0, n), "d": Decimal("-12345678901234567890.12") + n,
    "s": {"b": b"\\xff", "m": [(n, [datetime.date(2020, 1, 1)])]}}`;
  const batch = (range: string) => `pa.Table.from_pylist([${row} for n in range(${range})], ${schema})`;
  await python(
    ...['0, 4', '4, 8'].map(
      (range) => `write(${at('theirs')}, ${batch(range)}, mode="append", partition_by=["p"])`,
    ),
    `${theirs}.optimize.compact()`,
    `${theirs}.merge(${batch('7, 10')}, "t.n = s.n", "s", "t").when_matched_delete().when_not_matched_insert_all().execute()`,
    `${theirs}.create_checkpoint()`,
    `write(${at('theirs')}, ${batch('20, 21')}, mode="append")`,
  );
  const name = await table('theirs');
  const nested = (n: number) => `{"b": "\\\\xff", "m": {"${n}": ["2020-01-01"]}}`;
  expect(await query(`SELECT string_agg(n::text, ' ' ORDER BY n) FROM ${name}`)).toEqual([
    ['0 1 2 3 4 5 6 8 9 20'],
  ]);
  expect(
    await query(
      `SELECT p, at, d, s FROM ${name} WHERE at > '2020-01-01 00:00:00.00001' AND d = -12345678901234567870.12`,
    ),
  ).toEqual([['a b/%', '2020-01-01 00:00:00.00002+00', '-12345678901234567870.12', nested(20)]]);
  expect(await filesKept(`SELECT * FROM ${name} WHERE n > 9`)).toBe(1);

  await query(`UPDATE ${name} SET s = '${nested(-1)}' WHERE n = 0; DELETE FROM ${name} WHERE n > 2`);
  expect(await python(`rows(${theirs}, "n, p, s")`)).toEqual(
    [0, 1, 2].map((n) => [n, n % 2 ? null : 'a b/%', { b: "b'\\xff'", m: [[n || -1, ['2020-01-01']]] }]),
  );
});

test.skipIf(!existsSync(golden)).each([
  ['dv-partitioned-with-checkpoint', 'col1', 'col1', 'col2'],
  ['table-with-columnmapping-mode-name', 'integertype', '"IntegerType"', 'array_of_structs'],
  ['v2-checkpoint-json', 'id', 'id', 'id + 0'],
])(
  "deltalake reads Spark's table %s after Sluice has changed it (skipped without ../shared)",
  async (path, column, spelled, other) => {
    const folder = join(sluice.fileRoot, path);
    await cp(join(golden, path, 'delta'), folder, { recursive: true });
    for (const entry of ['', ...(await readdir(folder, { recursive: true }))])
      await chmod(join(folder, entry), 0o700);
    const read = () =>
      python(`rows(DeltaTable(${at(path)}), '${spelled} AS n, ${other}', 'WHERE ${spelled} >= 0')`);
    const before: [number, unknown][] = await read();
    const name = await table(path);
    // In the tables that have had a checkpoint, one of these versions gets the next.
    for (const [from, to] of [
      [1, 101],
      [101, 102],
      [102, 103],
      [103, 1],
    ])
      await query(`UPDATE ${name} SET ${column} = ${to} WHERE ${column} = ${from}`);
    await query(`DELETE FROM ${name} WHERE ${column} = 3`);
    await query(`CALL sluice.vacuum('${name}', 0, 'force')`);
    expect(before.length).toBeGreaterThan(3);
    expect(await read()).toEqual(before.filter(([n]) => n !== 3));
  },
);

test('an upsert on S3 that loses its version to deltalake is done again on top of it', async () => {
  const append = (n: number) =>
    python(`write("s3://data/both", pa.table({"n": [${n}], "who": ["python"]}), mode="append", ${storage})`);
  await append(1);
  const rivals = [2, 3];
  const relay = await httpRelay(moto.port, async ({ method, url }) => {
    if (method === 'PUT' && url!.endsWith('.json') && rivals.length > 0) await append(rivals.shift()!);
  });
  const name = await storeTables(sluice, 's3', s3).table(
    { endpoint: relay.url, path: 'both', upsert_key: 'n' },
    '',
  );
  await query(`INSERT INTO ${name} VALUES (1, 'sluice'), (2, 'sluice')`);
  for (let n = 4; n <= 10; n++) await query(`INSERT INTO ${name} VALUES (4, 'sluice ${n}')`);
  const expected = [
    [1, 'sluice'],
    [2, 'sluice'],
    [3, 'python'],
    [4, 'sluice 10'],
  ];
  expect(await python(`rows(DeltaTable("s3://data/both", ${storage}))`)).toEqual(expected);
  expect(await query(`SELECT n, who FROM ${name} ORDER BY n`)).toEqual(
    expected.map((row) => row.map(String)),
  );
  // The log is listed from its checkpoint on.
  expect(relay.requests.findLast(({ url }) => url!.includes('list-type'))!.url).toMatch(
    /start-after=[^&]*010/,
  );
});

test('a commit whose reply is lost adds its rows once, also when a stream sends them again', async () => {
  let fate: 'lose once' | 'lose and go down' | 'down' | undefined = 'lose once';
  const relay = await httpRelay(moto.port, ({ method, url }) => {
    if (fate === 'down') return 503;
    if (!fate || method !== 'PUT' || !url!.endsWith('.json')) return;
    fate = fate === 'lose once' ? undefined : 'down';
    return 'lose';
  });
  await query(
    `CREATE TABLE sink (n int) USING s3 ${withClause({ ...s3, endpoint: relay.url, path: 'lost' })}`,
  );
  await query('INSERT INTO sink VALUES (1)');
  await query(`CREATE TABLE source USING file WITH (path = 'source', format = 'delta') AS SELECT 2 AS n`);

  fate = 'lose and go down';
  await query(`CREATE STREAM once WITH (every = '20ms') AS INSERT INTO sink SELECT n FROM source`);
  const state = (column: string) =>
    expect.poll(() => query(`SELECT ${column} FROM sluice.streams`), { timeout: 60_000 });
  await state("last_error LIKE '%not known whether version 1 was committed%'").toEqual([['t']]);
  fate = undefined;
  await state('rows').toEqual([['1']]);
  await query('DROP STREAM once');
  expect(await query('SELECT n FROM sink ORDER BY n')).toEqual([['1'], ['2']]);
});

test('a server that ignores the condition of a put is refused', async () => {
  const relay = await httpRelay(moto.port, ({ method }) => (method === 'PUT' ? 200 : undefined));
  await expect(
    storeTables(sluice, 's3', s3).insert({ endpoint: relay.url, path: 'careless' }, 1),
  ).rejects.toThrow('cannot commit atomically');
});

test('writers at once lose nothing on Cloud Storage or SFTP, and FTP only reads', async ({
  onTestFinished,
}) => {
  const [gcs, sftp] = await Promise.all([startFakeGcs({ 'a.txt': '' }), startOpenSsh({})]);
  const ftp = await startFtpServer({ root: sftp.root });
  onTestFinished(() => Promise.all([gcs.stop(), ftp.stop(), sftp.stop()]).then());
  const clients = await Promise.all([1, 2, 3].map(() => sluice.connect()));
  const place = { path: 'raced', format: 'delta' };
  for (const [connector, options] of [
    ['gcs', gcs.options],
    ['sftp', sftp.options],
  ] as [string, Options][]) {
    await query(
      `CREATE TABLE on_${connector} (n int) USING ${connector} ${withClause({ ...options, ...place })}`,
    );
    await Promise.all(
      clients.map(async (client) => {
        for (const n of [1, 2, 3, 4]) await client.query(`INSERT INTO on_${connector} VALUES (${n})`);
      }),
    );
    await query(`DELETE FROM on_${connector} WHERE n = 4`);
    expect(await query(`SELECT count(*), sum(n) FROM on_${connector}`)).toEqual([['9', '18']]);
  }
  expect(await readdir(join(sftp.root, 'raced/_delta_log'))).toContain('_last_checkpoint');
  const overFtp = storeTables(sluice, 'ftp', { ...ftp.options, ...place });
  expect(await overFtp.count({})).toBe(9);
  await expect(overFtp.insert({}, 1)).rejects.toMatchObject({
    code: '0A000',
    message: expect.stringContaining('cannot commit atomically'),
  });
});
