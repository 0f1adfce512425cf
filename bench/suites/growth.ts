import assert from 'node:assert/strict';
import { join } from 'node:path';
import { writeFiles } from '../../test/support/slot-tables.js';
import { race, timed, times, type Trial } from '../measure.js';
import { MIXED_COLUMNS, mixedRows } from '../mixed-rows.js';
import type { Suite } from '../stage.js';

export const growth: Suite = async function* (stage) {
  const { sluice } = stage;
  await sluice.query('SET sluice.cache = off');
  const counting =
    (table: string, rows: number): Trial =>
    async () => {
      assert.equal(Number(await sluice.query(`SELECT count(id) FROM ${table}`)), rows);
      return true;
    };

  const byRows = [];
  for (const rows of [5e6, 5e5]) {
    await stage.write(mixedRows(rows), `${rows}.csv`);
    await sluice.query(`CREATE TABLE rows${rows} (${MIXED_COLUMNS}) USING file WITH (path = '${rows}.csv')`);
    byRows.push(counting(`rows${rows}`, rows));
  }
  const [manyRows, fewRows] = await race(byRows);
  yield times('Query over 5M rows of CSV', '500,000 rows', manyRows, fewRows, 12);

  const bySlots = [];
  for (const slots of [5000, 500]) {
    const files = Array.from({ length: slots }, (_, id) => [`${id}.csv`, `id,note\n${id},a\n`]);
    await writeFiles(join(sluice.fileRoot, `slots${slots}`), Object.fromEntries(files));
    await sluice.query(`CREATE TABLE slots${slots} USING file WITH (path = 'slots${slots}/')`);
    bySlots.push(counting(`slots${slots}`, slots));
  }
  const [manySlots, fewSlots] = await race(bySlots, { runs: 3 });
  yield times('Query over 5,000 slots', '500 slots', manySlots, fewSlots, 12);

  async function register(count: number): Promise<void> {
    await sluice.query(`CREATE SCHEMA of${count}`);
    for (let index = 0; index < count; index++)
      await sluice.query(
        `CREATE TABLE of${count}.t${index} (${MIXED_COLUMNS}) USING file WITH (path = 'a.csv')`,
      );
    const listed = await sluice.query(
      `SELECT count(*) FROM information_schema.tables WHERE table_schema = 'of${count}'`,
    );
    assert.equal(Number(listed), count);
  }
  await register(10);
  const [[fewTables], [manyTables]] = [await timed(() => register(200)), await timed(() => register(2000))];
  yield times('Register 2,000 tables, and list them', '200 tables', manyTables, fewTables, 12);
};
