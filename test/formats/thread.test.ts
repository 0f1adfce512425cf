import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { runInThread } from '../../src/formats/thread/run-in-thread.js';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

test('a cancelled job stops before the end of its file', async () => {
  const xml = `<a>${'<r n="1"/>'.repeat(3_000_000)}</a>`;
  const { folder } = await tables.over({ 'a.xml': xml });
  const [source, target] = [join(folder, 'a.xml'), join(folder, 'rows')];
  const controller = new AbortController();
  const job = runInThread('readRecords', { source, target, recordTag: 'r', columns: [] }, controller.signal);
  await vi.waitUntil(() => existsSync(target), { timeout: 60_000, interval: 5 });
  controller.abort(new Error('cancelled'));
  await expect(job).rejects.toThrow('cancelled');
  expect(statSync(target).size).toBeLessThan(xml.length);
});
