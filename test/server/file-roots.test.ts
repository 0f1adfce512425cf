import { mkdir, mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FileRoots } from '../../src/engine/file-roots.js';

test('a path stays within the roots while another writer makes its folder', async () => {
  const root = await realpath(await mkdtemp(join(tmpdir(), 'sluice-roots-')));
  onTestFinished(() => rm(root, { recursive: true }));
  const roots = await FileRoots.open([root], join(root, 'data'));
  for (let round = 0; round < 100; round++) {
    const [path] = await Promise.all([roots.resolve(`${round}`), mkdir(join(root, `${round}`))]);
    expect(path).toBe(join(root, `${round}`));
  }
});
