import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { afterAll, expect, test, vi } from 'vitest';
import { runInThread } from '../../src/formats/thread/run-in-thread.js';
import { limitsWith } from '../../src/types/limits.js';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

test('a cancelled job stops before the end of its file', async () => {
  const xml = `<a>${'<r n="1"/>'.repeat(3_000_000)}</a>`;
  const { folder } = await tables.over({ 'a.xml': xml });
  const [source, target] = [join(folder, 'a.xml'), join(folder, 'rows')];
  const controller = new AbortController();
  const job = runInThread(
    'readRecords',
    { source, target, recordTag: 'r', columns: [], limits: limitsWith() },
    controller.signal,
  );
  await vi.waitUntil(() => existsSync(target), { timeout: 60_000, interval: 5 });
  controller.abort(new Error('cancelled'));
  await expect(job).rejects.toThrow('cancelled');
  expect(statSync(target).size).toBeLessThan(xml.length);
});

test('a thread that ends without a word fails its own job, and the next one works', async () => {
  const table = await tables.over({ 'a.xml': '<a><r n="1"/><r n="2"/></a>' }, {}, 'n int4');
  const post = vi.spyOn(Worker.prototype, 'postMessage').mockImplementationOnce(function (this: Worker) {
    void this.terminate();
  });
  await expect(table.rows()).rejects.toMatchObject({
    code: '58030',
    message: expect.stringContaining('thread'),
  });
  post.mockRestore();
  expect(await table.rows()).toEqual([['1'], ['2']]);
});
