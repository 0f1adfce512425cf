import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

test('what is remembered of a file ends when the file changes, even to the same size', async () => {
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_600_000);
  onTestFinished(() => clock.mockRestore());
  const start = '{"a":1}\n'.repeat(40_000);
  const table = await tables.over({ 'a.json': `${start}{"a":2}\n` }, {}, 'a int4, b int4');
  expect((await table.rows()).at(-1)).toEqual(['2', null]);
  await writeFile(join(table.folder, 'a.json'), `${start}{"b":2}\n`);
  expect((await table.rows()).at(-1)).toEqual([null, '2']);
});
