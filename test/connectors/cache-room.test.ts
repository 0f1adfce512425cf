import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { FileCache } from '../../src/engine/cache/file-cache.js';
import type { Database } from '../../src/engine/database.js';
import { formatContext } from '../../src/engine/parts/workspace.js';
import { Spool } from '../../src/engine/spool.js';
import { writeScratchFile } from '../../src/formats/scratch-file.js';
import { limitsWith } from '../../src/types/limits.js';

test('a download counts against the spool unless the cache has room for it, and a failed one not at all', async () => {
  const home = await mkdtemp(join(tmpdir(), 'sluice-room-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const limits = limitsWith({ spoolSize: 250 });
  const spool = await Spool.open(home, limits);
  const [cache, folder, { signal }] = [
    new FileCache(spool.folder(), 300),
    spool.folder(),
    new AbortController(),
  ];
  const context = formatContext({ database: { limits } as Database, folder, signal });
  const download = (slot: string, ...sizes: number[]) =>
    cache.obtain(slot, { slot, form: 'download' }, folder, signal, () =>
      writeScratchFile(Readable.from(sizes.map((size) => Buffer.alloc(size))), context),
    );
  await expect(download('large', 200, 200)).rejects.toMatchObject({ code: '53400' });
  for (const slot of 'abcde') await download(slot, 100);
  await expect(download('f', 100)).rejects.toMatchObject({ code: '53400' });
});
