import { afterAll, expect, test } from 'vitest';
import { writeFiles } from '../support/slot-tables.js';
import { rowsOf, startSluice } from '../support/sluice.js';

const sluice = await startSluice();
afterAll(sluice.stop);
// Neither file could be read.
await writeFiles(sluice.fileRoot, { 'in/2024-01-01.parquet': 'bad', 'in/2024-01-02.unknown': '' });
await sluice.query(`CREATE TABLE "In" (n int) USING file WITH (path = 'in/', date_in_name = 'yyyy-MM-dd')`);

test('lists slots without fetching them', async () => {
  expect(await sluice.query(`SELECT * FROM sluice.slots('public."In"') ORDER BY 1`)).toEqual([
    ['in/2024-01-01.parquet', '2024-01-01 00:00:00+00', '3'],
    ['in/2024-01-02.unknown', '2024-01-02 00:00:00+00', '0'],
  ]);
  expect(await sluice.query('SELECT count(*) FROM sluice.slots($1) WHERE _slot_size > 0', ['"In"'])).toEqual([
    ['1'],
  ]);
});

test('needs a table of files, and the right to read it', async () => {
  await sluice.query(`CREATE TABLE plain (n int); CREATE ROLE ann LOGIN PASSWORD 'pass';
    CREATE VIEW listed AS SELECT _slot FROM sluice.slots('"In"'); GRANT SELECT ON listed TO ann`);
  await expect(sluice.query(`SELECT * FROM sluice.slots('plain')`)).rejects.toMatchObject({ code: '42809' });
  await expect(sluice.query(`SELECT * FROM sluice.slots('none')`)).rejects.toMatchObject({ code: '42P01' });
  const ann = await sluice.connect({ user: 'ann', password: 'pass' });
  await expect(ann.query(`SELECT * FROM sluice.slots('"In"')`)).rejects.toMatchObject({ code: '42501' });
  expect(await rowsOf(ann, 'SELECT count(*) FROM listed')).toEqual([['2']]);
});
