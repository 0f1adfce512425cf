import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seededRandom } from '../support/seeded-random.js';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { COLUMN_LIST, awkwardRows, conditionOf } from './awkward-rows.js';
import { LOCAL_TABLES, REMOTE_TABLES, RandomStatements } from './random-statement.js';

/** PLANNER_SEED and PLANNER_SCALE search further than a usual run does. */
const SEED = Number(process.env.PLANNER_SEED ?? 1);
const SCALE = Number(process.env.PLANNER_SCALE ?? 1);
const ZONES = ['UTC', 'Europe/Oslo', 'Pacific/Pago_Pago'];

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice({
    args: ['--plugin', fileURLToPath(new URL('exact-connector.js', import.meta.url))],
  });
  const random = seededRandom(SEED);
  const tables = {
    remote: [150, ''],
    whole: [30, ", first = 'each'"],
    split: [30, ", first = 'each', split = 'small'"],
    shared: [30, ", first = 'all', split = 'small'"],
    loose: [30, ", first = 'each', split = 'yes', filter = 'none'"],
    few: [3, ''],
    tiny: [3, ''],
    some: [12, ''],
  } as const;
  for (const [name, [rows, options]] of Object.entries(tables)) {
    await writeFile(join(sluice.fileRoot, `${name}.json`), awkwardRows(random, rows));
    await sluice.query(`
      CREATE TABLE ${name}_remote (${COLUMN_LIST}) USING exact WITH (path = '${name}.json'${options});
      CREATE ${name === 'tiny' ? 'TEMP' : ''} TABLE ${name}_copy AS TABLE ${name}_remote`);
  }
});
afterAll(() => sluice.stop());

test.for(ZONES)('a pushed predicate loses no row, in %s', async (zone) => {
  const random = seededRandom(zone.length);
  await sluice.query(`SET TIME ZONE '${zone}'`);
  let compared = 0;
  for (let round = 0; round < 100; round++) {
    const condition = conditionOf(random, random.below(3));
    const idsOf = (table: string) => sluice.query(`SELECT id FROM ${table} WHERE ${condition} ORDER BY id`);
    // A cast may fail for some row, and then there is no answer to compare with.
    const expected = await idsOf('remote_copy').catch(() => undefined);
    if (!expected) continue;
    expect(await idsOf('remote_remote'), condition).toEqual(expected);
    compared++;
  }
  expect(compared).toBeGreaterThan(70);
});

test.for([
  ['join', 90, 'Join Keys'],
  ['top', 35, 'Order'],
  ['aggregate', 35, 'Aggregates'],
] as const)(
  'a random %s has the same rows with pushdown, without, and over plain tables',
  { timeout: 120_000 * SCALE },
  async ([kind, count, offer]) => {
    const random = seededRandom(SEED + count + kind.length);
    const statements = new RandomStatements(random);
    const rowsOf = async (sql: string) => {
      const rows = (await sluice.query(sql)).map((row) => JSON.stringify(row));
      return kind === 'top' ? rows : rows.sort();
    };
    const rounds = count * SCALE;
    let [compared, offered] = [0, 0];
    for (let round = 0; round < rounds; round++) {
      const statement = statements[kind]();
      const settings = `SET TIME ZONE '${random.pick(['UTC', ...ZONES])}'; SET sluice.max_join_keys = ${random.pick([2, 5, 1000])};`;
      const over = (plain: readonly string[]) =>
        statement.replace(/@(\w+)/g, (_, name) => `${name}_${plain.includes(name) ? 'copy' : 'remote'}`);
      const expected = await rowsOf(settings + over([...LOCAL_TABLES, ...REMOTE_TABLES])).catch(
        () => undefined,
      );
      if (!expected) continue;
      compared++;
      const sql = over(LOCAL_TABLES);
      // Over sources, DuckDB may meet a cast that fails, on a row that it dropped earlier from a plain table.
      const unpushed = await rowsOf(`SET LOCAL sluice.pushdown = off; ${sql}`).catch((error) => {
        expect(error.code, sql).toMatch(/^22/);
      });
      if (!unpushed) continue;
      expect.soft(unpushed, settings + sql).toEqual(expected);
      expect.soft(await rowsOf(sql).catch(String), settings + sql).toEqual(expected);
      const [[plan]] = await sluice.query(`EXPLAIN (FORMAT JSON) ${sql}`);
      if (plan!.includes(`"${offer}"`)) offered++;
    }
    if (SCALE > 1)
      console.log(`${kind}: of ${rounds} statements, ${compared} had an answer and ${offered} were pushed`);
    expect(offered).toBeGreaterThan(rounds / 4);
  },
);
