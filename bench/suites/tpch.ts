import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { race, times } from '../measure.js';
import type { Suite } from '../stage.js';

const BIN = '.interop/bench/bin';
const PRINT_QUERIES = `import duckdb, json; print(json.dumps(duckdb.sql('SELECT query FROM tpch_queries()').fetchall()))`;

export const tpch: Suite = async function* (stage) {
  const { sluice, duckdb } = stage;
  const folder = join(sluice.fileRoot, 'tpch');
  execFileSync(`${BIN}/tpchgen-cli`, ['parquet', '--scale-factor=1', '--parts=4', `--output-dir=${folder}`], {
    stdio: 'pipe',
  });
  for (const table of readdirSync(folder)) {
    await sluice.query(`CREATE TABLE ${table} USING file WITH (path = 'tpch/${table}/')`);
    await duckdb.run(`CREATE VIEW ${table} AS FROM '${folder}/${table}/*.parquet'`);
  }
  const queries: string[] = JSON.parse(
    execFileSync(`${BIN}/python`, ['-c', PRINT_QUERIES], { encoding: 'utf8' }),
  ).flat();
  assert.equal(queries.length, 22);
  const spark = stage.own(startSpark(folder));

  const totals = [0, 0, 0];
  for (const [index, sql] of queries.entries()) {
    const contenders = [() => sluice.query(sql), () => stage.bare(sql), () => spark.query(sql)];
    const taken = await race(contenders, { runs: 3, assertSame });
    taken.forEach((time, contender) => (totals[contender] += time));
    if (process.env.EACH) yield times(`TPC-H query ${index + 1}`, 'Bare DuckDB', taken[0], taken[1]);
  }
  yield times("TPC-H's 22 queries at scale 1, on Parquet", 'Bare DuckDB', totals[0], totals[1], 1.15);
  yield times('The same', 'Local Spark, warmed up', totals[0], totals[2], 0.25);
};

function startSpark(folder: string): { query(sql: string): Promise<unknown>; stop(): Promise<unknown> } {
  const child = spawn(`${BIN}/python`, ['bench/suites/spark_peer.py', folder], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1' },
  });
  const exited = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async query(sql) {
      child.stdin.write(`${JSON.stringify(sql)}\n`);
      return JSON.parse((await lines.next()).value);
    },
    stop: () => (child.stdin.end(), exited),
  };
}

/** The engines keep different numbers of decimals in a quotient; Spark as few as six. */
function assertSame(ours: unknown, theirs: unknown): void {
  const [left, right] = [ours, theirs].map((rows) => (rows as unknown[][]).flat().map(String));
  assert.equal(left.length, right.length);
  for (const [index, value] of left.entries()) {
    const isClose = Math.abs(Number(value) - Number(right[index])) <= 1e-6 + 1e-12 * Math.abs(Number(value));
    assert.ok(isClose || value === right[index], `${value} is not ${right[index]}`);
  }
}
