import { readFileSync, writeFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { startSluice, type TestSluice } from '../test/support/sluice.js';
import type { Finding } from './measure.js';

/** Of the 50 in half a second. */
const IDLE_TICKS = 2;

export type Suite = (stage: Stage) => AsyncIterable<Finding>;

/** What one suite works with: a Sluice and a bare DuckDB of its own. */
export class Stage {
  private readonly stops: (() => unknown)[] = [];

  private constructor(
    readonly sluice: TestSluice,
    readonly duckdb: DuckDBConnection,
  ) {}

  static async open(): Promise<Stage> {
    const instance = await DuckDBInstance.create(':memory:');
    const stage = new Stage(await startSluice(), await instance.connect());
    stage.stops.push(
      stage.sluice.stop,
      () => instance.closeSync(),
      () => stage.duckdb.closeSync(),
    );
    await settled(stage.sluice);
    return stage;
  }

  /** Stops the server with the suite. */
  own<Server extends { stop(): unknown }>(server: Server): Server {
    this.stops.push(() => server.stop());
    return server;
  }

  /** DuckDB's rows, as texts. */
  async bare(sql: string): Promise<(string | null)[][]> {
    const rows = (await this.duckdb.runAndReadAll(sql)).getRows();
    return rows.map((row) => row.map((value) => (value === null ? null : String(value))));
  }

  /** Writes a query's rows in the format that the name tells. A relative path lies in Sluice's file root. */
  async write(query: string, path: string, options = ''): Promise<string> {
    const whole = path.startsWith('/') ? path : join(this.sluice.fileRoot, path);
    await mkdir(dirname(whole), { recursive: true });
    await this.duckdb.run(`COPY (${query}) TO '${whole}' ${options}`);
    return whole;
  }

  async close(): Promise<void> {
    for (const stop of this.stops.reverse()) await stop();
  }
}

/** A server that has just started is still building its mirror of the catalog, on the cores that the peers need too. */
export async function settled(sluice: TestSluice): Promise<void> {
  await sluice.query('SELECT count(*) FROM pg_class');
  const ticks = (): number => {
    const [user, system] = readFileSync(`/proc/${sluice.pid}/stat`, 'utf8')
      .split(') ')[1]
      .split(' ')
      .slice(11);
    return Number(user) + Number(system);
  };
  for (let before = -Infinity; ticks() - before > IDLE_TICKS; await setTimeout(500)) before = ticks();
}

/** Resident memory in MB, as Linux reports it: `VmRSS` is the present one, and `VmHWM` the peak. */
export function memoryOf({ pid }: TestSluice, figure: 'VmRSS' | 'VmHWM'): number {
  return (
    Number(new RegExp(`${figure}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024
  );
}

export async function peakDuring(sluice: TestSluice, work: () => Promise<unknown>): Promise<number> {
  writeFileSync(`/proc/${sluice.pid}/clear_refs`, '5');
  await work();
  return memoryOf(sluice, 'VmHWM');
}
