import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { race, timed, times } from '../measure.js';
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

  const totals = { ours: 0, bare: 0, spark: 0 };
  const answers: unknown[] = [];
  for (const [index, sql] of queries.entries()) {
    const [ours, bare] = await race(
      [async () => (answers[index] = await sluice.query(sql)), () => stage.bare(sql)],
      { assertSame },
    );
    totals.ours += ours;
    totals.bare += bare;
    if (process.env.EACH) yield times(`TPC-H query ${index + 1}`, 'Bare DuckDB', ours, bare);
  }
  yield times("TPC-H's 22 queries at scale 1, on Parquet", 'Bare DuckDB', totals.ours, totals.bare, 1.15);

  // Spark comes last, since its compiler and collector go on working after a query and would slow the next contender.
  const spark = stage.own(startSpark(folder));
  for (const sql of queries) await spark.query(sql);
  for (const [index, sql] of queries.entries()) {
    const [time, answer] = await timed(() => spark.query(sql));
    assertSame(answer, answers[index]);
    totals.spark += time;
  }
  yield times('The same', 'Local Spark, second pass', totals.ours, totals.spark, 0.25);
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
