import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { seededRandom } from '../support/seeded-random.js';
import { startSluice, type TestSluice } from '../support/sluice.js';

const PATIENCE = { timeout: 120_000 };
const ROWS = 2000;

/** A kind of transaction that is repeated with the numbers 1, 2, 3 and so on. */
interface Work {
  step(n: number): string;
  /** How many steps the server shows. It fails unless each of them is whole, and there once. */
  done(sluice: TestSluice): Promise<number>;
}

const batches = (table: string, rows = ROWS): Work => ({
  step: (n) => `INSERT INTO ${table} SELECT ${n}, i FROM generate_series(1, ${rows}) AS numbers(i)`,
  async done(sluice) {
    const found = await sluice.query(
      `SELECT step, count(*), count(DISTINCT i) FROM ${table} GROUP BY 1 ORDER BY 1`,
    );
    expect(found, table).toEqual(found.map((_, index) => [index + 1, rows, rows].map(String)));
    return found.length;
  },
});

const definitions: Work = {
  step: (n) => `
    DROP TABLE IF EXISTS made.t${n - 1} CASCADE; CREATE TABLE made.t${n} AS SELECT ${n} AS n;
    ALTER TABLE made.t${n} ADD twice int DEFAULT ${2 * n}; CREATE VIEW made.v${n} AS TABLE made.t${n}; UPDATE defined SET n = ${n}`,
  async done(sluice) {
    const n = Number(await sluice.query('TABLE defined'));
    const names = await sluice.query("SELECT name FROM sluice.tables WHERE schema = 'made' ORDER BY 1");
    expect(names.flat()).toEqual(n > 0 ? [`t${n}`, `v${n}`] : []);
    if (n > 0) expect(await sluice.query(`TABLE made.v${n}`)).toEqual([[`${n}`, `${2 * n}`]]);
    return n;
  },
};

const WORKS = [definitions, batches('local'), batches('folder'), batches('journal', 100), batches('lake')];

const SETUP = `
  CREATE SCHEMA made; CREATE TABLE defined AS SELECT 0 AS n;
  CREATE TABLE local (step int, i int, PRIMARY KEY (step, i)); CREATE TABLE streamed (step int, i int);
  CREATE VIEW nothing AS SELECT 0 AS step, 0 AS i WHERE false;
  CREATE TABLE folder USING file WITH (path = 'folder/', format = 'csv') AS TABLE nothing;
  CREATE TABLE journal USING file WITH (path = 'journal/all.csv') AS TABLE nothing;
  CREATE TABLE lake USING file WITH (path = 'lake/', format = 'delta') AS TABLE nothing;
  CREATE TABLE outbox USING file WITH (path = 'outbox/', format = 'parquet') AS TABLE nothing;
  CREATE STREAM inward WITH (every = '20ms') AS INSERT INTO streamed SELECT step, i FROM folder;
  CREATE STREAM outward WITH (every = '20ms') AS INSERT INTO outbox SELECT step, i FROM lake`;

/**
 * Kills a server again and again while it changes definitions, local tables, files and a Delta table, and runs two streams.
 * Each point is a seeded time after a seeded kind of work has sent its second transaction. Gives the commits in all.
 */
export async function surviveCrashes(points: number, seed: number): Promise<number> {
  const random = seededRandom(seed);
  const sluice = await startSluice();
  onTestFinished(sluice.stop);
  await sluice.query(SETUP);
  const acknowledged = WORKS.map(() => 0);

  for (let point = 0; point < points; point++) {
    const [trigger, delay] = [random.below(WORKS.length), random.below(120)];
    const clients = await Promise.all(WORKS.map(() => sluice.connect()));
    let isKilled = false;
    const kill = () => setTimeout(delay).then(() => (isKilled = process.kill(sluice.pid, 'SIGKILL')));
    await Promise.all(
      WORKS.map(async ({ step }, index) => {
        try {
          for (let count = 0; ; count++, acknowledged[index]++) {
            if (index === trigger && count === 1) void kill();
            await clients[index].query(step(acknowledged[index] + 1));
          }
        } catch (error) {
          if (!isKilled || (error as { severity?: string }).severity) throw error;
        }
      }),
    );
    await sluice.restart('SIGKILL');
    for (const [index, { done }] of WORKS.entries()) {
      // The transaction that was under way may have committed.
      const count = await done(sluice);
      expect([acknowledged[index], acknowledged[index] + 1], `point ${point}, work ${index}`).toContain(
        count,
      );
      acknowledged[index] = count;
    }
  }

  await expect.poll(() => batches('streamed').done(sluice), PATIENCE).toBe(acknowledged[2]);
  await expect.poll(() => batches('outbox').done(sluice), PATIENCE).toBe(acknowledged[4]);
  const hiddenIn = async (folder: string) =>
    (await readdir(join(sluice.fileRoot, folder))).filter((name) => name.startsWith('.'));
  await expect
    .poll(() => Promise.all(['folder', 'journal', 'outbox'].map(hiddenIn)), PATIENCE)
    .toEqual([[], [], []]);
  return acknowledged.reduce((sum, count) => sum + count);
}
