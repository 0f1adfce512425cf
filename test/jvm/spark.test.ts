import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RyftServer } from '../../src/ryft-server/ryft-server.js';
import { startFtpServer } from '../support/ftp-server.js';
import { manualPage } from '../support/manual.js';
import { startSluice } from '../support/sluice.js';
import { startSpark } from './start-spark.js';

const DAYS = 16;
const TOTALS = 'SELECT page, count(*), sum(id) FROM clicks GROUP BY page ORDER BY page';

const home = await mkdtemp(join(tmpdir(), 'sluice-replicas-'));
const ftp = await startFtpServer();
await Promise.all([mkdir(join(ftp.root, 'clicks')), mkdir(join(home, 'ryft'))]);
const ryft = await RyftServer.listen({ root: join(home, 'ryft'), port: 0 });

const slots = Array.from(
  { length: DAYS },
  (_, day) => `clicks/2024-05-${String(day + 1).padStart(2, '0')}.csv`,
);
let rowCount = 0;
for (const [day, slot] of slots.entries()) {
  const lines = Array.from({ length: 10_000 * (1 + (day % 4)) }, () => `${++rowCount},/page/${rowCount % 7}`);
  await writeFile(join(ftp.root, slot), `id,page\n${lines.join('\n')}\n`);
}

const EVERY_TYPE = `a boolean, b smallint, c integer, d bigint, e real, f double precision, g numeric(12,3), h text,
  i bytea, j date, k timestamp, l timestamptz, m uuid, n jsonb, o integer[], p text[]`;
const manual = manualPage('scale-out.md');
await writeFile(join(home, 'catalog.sql'), manual.files['catalog.sql']);
await writeFile(
  join(home, 'more.sql'),
  `CREATE FOREIGN TABLE "it's ""odd"" ?" (${EVERY_TYPE}) SERVER drop_box OPTIONS (path 'typed/', format 'parquet');
   CREATE FOREIGN TABLE typed_copy (${EVERY_TYPE}) SERVER drop_box OPTIONS (path 'copy/', format 'parquet');
   CREATE FOREIGN TABLE one_file (id bigint) SERVER drop_box OPTIONS (path 'one.csv');
   CREATE FOREIGN TABLE replaced (id bigint) SERVER drop_box OPTIONS (path 'replaced/', save_mode 'overwrite');
   CREATE FOREIGN TABLE many (id bigint, page text) SERVER drop_box OPTIONS (path 'many/', format 'parquet');
   CREATE TABLE notes (id bigint)`,
);
const env = {
  FTP_HOST: '127.0.0.1',
  FTP_PORT: String(ftp.port),
  FTP_PASSWORD: ftp.options.password,
  RYFT_URL: ryft.url,
};
// Without the cache, a second fetch of a slot would show at the FTP server.
const args = [
  '--init',
  join(home, 'catalog.sql'),
  '--init',
  join(home, 'more.sql'),
  '--freeze-catalog',
  '--cache-size',
  '0',
];
const replicas = await Promise.all([startSluice({ args, env }), startSluice({ args, env })]);
const [first, second] = replicas;
const spark = await startSpark();
afterAll(async () => {
  await spark.stop();
  await Promise.all([...replicas.map((replica) => replica.stop()), ftp.stop(), ryft.close()]);
  await rm(home, { recursive: true });
});

const addresses = JSON.stringify(replicas.map(({ port }) => `127.0.0.1:${port}`));
const asText = (rows: unknown[][]) => rows.map((row) => row.map(String));
const splitsServed = () =>
  Promise.all(
    replicas.map(async (replica) => {
      const sql = `SELECT count(DISTINCT query) FROM sluice.query_log WHERE query ~ '"clicks".*"_slot" (<|>=) '''`;
      return Number((await replica.query(sql))[0][0]);
    }),
  );

beforeAll(
  () =>
    spark.run(`
      from pyspark.sql import functions as F
      from sluice_spark import Sluice
      sluice = Sluice(spark, ${addresses}, user="sluice", password="${first.password}")
    `),
  300_000,
);

test("two executors and two replicas give one server's answer, and fetch each slot once", async () => {
  const expected = await first.query(TOTALS);
  ftp.downloads.length = 0;
  const rows = await spark.run(`
    executor = F.regexp_extract(F.reflect(F.lit("java.lang.System"), F.lit("getProperty"), F.lit("sun.java.command")), "--executor-id ([0-9]+)", 1)
    clicks = sluice.read("clicks", splits=8).withColumn("executor", executor)
    result = clicks.groupBy("page").agg(F.count("*"), F.sum("id"), F.array_sort(F.collect_set("executor"))).collect()
  `);
  expect(asText(rows.map((row: unknown[]) => row.slice(0, 3))).sort()).toEqual(expected);
  expect(rows[0][3]).toEqual(['0', '1']);
  expect(ftp.downloads.toSorted()).toEqual(slots);
  expect(await splitsServed()).toEqual([4, 4]);
});

test("Spark's filters reach the source", async () => {
  ftp.downloads.length = 0;
  const code = `result = sluice.read("clicks").where("_slot_date >= '2024-05-15'").count()`;
  expect(await spark.run(code)).toBe(70_000);
  expect(ftp.downloads.toSorted()).toEqual(slots.slice(-2));
});

test("the manual's job writes its totals into Ryft", async () => {
  const job = manual.files['job.py'].replace(/\["sluice-1.*?\]/, addresses);
  await spark.run(`import os\nos.environ["SLUICE_PASSWORD"] = "${first.password}"\n${job}`);
  expect(await second.query('SELECT * FROM totals ORDER BY page')).toEqual(
    await first.query('SELECT page, count(*) FROM clicks GROUP BY page ORDER BY page'),
  );
});

test('values of every type, and an odd name, come through both ways', async () => {
  const odd = `"it's ""odd"" ?"`;
  await first.query(`INSERT INTO ${odd} VALUES (true, -32768, 2147483647, -9223372036854775808, 1.5, 0.1, 123456789.125,
    'O''Neil ? {fn x} \\ é😀', '\\x00ff', '2024-02-29', '2024-03-10 02:30:00.123456', '2024-11-03 01:30:00.000001-05',
    '50554d6e-29bb-11e5-b345-feff819cdc9f', '{"a": [1, null]}', '{1,NULL}', '{"a,b",""}')`);
  await first.query(`INSERT INTO ${odd} (c) VALUES (NULL)`);
  await spark.run(`sluice.write(sluice.read(${JSON.stringify(`it's "odd" ?`)}), "typed_copy")`);
  const rows = await second.query('SELECT * FROM typed_copy ORDER BY c');
  expect(rows).toHaveLength(2);
  expect(rows).toEqual(await second.query(`SELECT * FROM ${odd} ORDER BY c`));
});

test('partitions are written side by side only where none replaces another', async () => {
  await spark.run(`
    for table in ("one_file", "replaced", "many"):
        sluice.write(spark.range(0, 4000, numPartitions=4), table)
  `);
  for (const table of ['one_file', 'replaced', 'many'])
    expect(await first.query(`SELECT count(*), count(DISTINCT id) FROM ${table}`), table).toEqual([
      ['4000', '4000'],
    ]);
  expect(await readdir(join(ftp.root, 'many'))).toHaveLength(4);
});

test('a write that would stay on one replica is refused', async () => {
  await expect(spark.run('sluice.write(spark.range(3), "notes")')).rejects.toThrow(
    'would reach only one replica',
  );
  await expect(spark.run('sluice.write(spark.range(3), "nothing")')).rejects.toThrow('Sluice has no table');
  await expect(spark.run('sluice.read("nothing")')).rejects.toThrow();
});

test('the job survives a replica that is killed amid its rows', async () => {
  // The last partitions are the second replica's. The first task to get a row from one of them kills it.
  const partitions = await spark.run(`
    def tally(rows):
        import os, signal
        from pyspark import TaskContext
        task, count, total = TaskContext.get(), 0, 0
        for row in rows:
            if count == 0 and task.partitionId() == 2 and task.attemptNumber() == 0:
                os.kill(${second.pid}, signal.SIGKILL)
            count, total = count + 1, total + row.id
        yield count, total, task.attemptNumber()
    result = sluice.read("clicks", splits=4).rdd.mapPartitions(tally).collect()
  `);
  const sum = (index: number) => partitions.reduce((total: number, each: number[]) => total + each[index], 0);
  expect(await second.exited).toBe('SIGKILL');
  expect([sum(0), sum(1)]).toEqual([rowCount, (rowCount * (rowCount + 1)) / 2]);
  expect(partitions[2][2], 'the attempt that finished the broken split').toBeGreaterThan(0);

  await spark.run('sluice.write(spark.range(4000, 4100, numPartitions=4), "many")');
  expect(await first.query('SELECT count(*) FROM many WHERE id >= 4000')).toEqual([['100']]);
});
