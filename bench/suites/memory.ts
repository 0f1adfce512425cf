import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { startSluice } from '../../test/support/sluice.js';
import { ByteCounter } from '../byte-counter.js';
import { megabytes } from '../measure.js';
import { MIXED_COLUMNS, mixedRows } from '../mixed-rows.js';
import { peakDuring, settled, type Suite } from '../stage.js';

const SLOW_MB_PER_SECOND = 40;
const LEAST_ROW_SIZE = 80;

/** Each figure is from a server that was just started, and whose catalog mirror is ready. */
export const memory: Suite = async function* (stage) {
  const { sluice } = stage;
  const sizes = [1e6, 1e7];
  const paths: string[] = [];
  for (const rows of sizes) {
    await stage.write(mixedRows(rows), `${rows}.parquet`);
    paths[rows] = await stage.write(mixedRows(rows), `${rows}.csv`);
    await sluice.query(`
      CREATE TABLE out${rows} (${MIXED_COLUMNS}) USING file WITH (path = '${rows}.parquet');
      CREATE TABLE in${rows} (${MIXED_COLUMNS}) USING file WITH (path = 'in${rows}/', format = 'parquet');
      CREATE TABLE local${rows} (${MIXED_COLUMNS})`);
  }
  const reading = (read: (counter: ByteCounter, sql: string) => Promise<number>) => async (rows: number) =>
    assert.ok(
      (await read(new ByteCounter(await sluice.connect()), `SELECT * FROM out${rows}`)) >
        rows * LEAST_ROW_SIZE,
    );
  const copyingInto = (prefix: string) => async (rows: number) => {
    const sql = `COPY ${prefix}${rows} FROM STDIN (FORMAT csv, HEADER)`;
    await pipeline(createReadStream(paths[rows]), (await sluice.connect()).query(copyFrom(sql)));
    assert.equal(Number(await sluice.query(`SELECT count(*) FROM ${prefix}${rows}`)), rows);
  };

  for (const [work, run] of [
    ['10M rows out', reading((counter, sql) => counter.count(sql))],
    [
      '10M rows out to a slow client',
      reading((counter, sql) => counter.countSlowly(sql, SLOW_MB_PER_SECOND)),
    ],
    ['10M rows in by COPY, to a local table', copyingInto('local')],
    ['10M rows in by COPY, to Parquet', copyingInto('in')],
  ] as const) {
    const peaks = [];
    for (const rows of sizes) {
      await sluice.restart();
      await settled(sluice);
      peaks.push(await peakDuring(sluice, () => run(rows)));
    }
    yield megabytes(`Peak memory: ${work}`, '1M rows', peaks[1], peaks[0], 1.5);
  }

  const limited = stage.own(
    await startSluice({ args: ['--memory-limit', '256MB', '--file-root', sluice.fileRoot] }),
  );
  const peaks = [];
  for (const server of [limited, sluice]) {
    await server.query(
      `CREATE TEMP TABLE big USING file WITH (path = '${sluice.fileRoot}/${1e7}.parquet'); SELECT count(*) FROM pg_class`,
    );
    const sql = `SELECT count(*), max(place) FROM (SELECT row_number() OVER (ORDER BY a.note, b.at) AS place
      FROM big AS a JOIN big AS b USING (id)) AS sorted`;
    peaks.push(
      await peakDuring(server, async () => assert.deepEqual(await server.query(sql), [[`${1e7}`, `${1e7}`]])),
    );
  }
  yield megabytes(
    'Peak memory: join and sort of 10M rows under `--memory-limit 256MB`',
    'No limit',
    peaks[0],
    peaks[1],
  );
};
