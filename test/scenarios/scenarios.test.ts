import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { SCENARIOS, play } from './scenario.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice({ env: { SCENARIO_SECRET: 'hunter2' } });
  await mkdir(join(sluice.fileRoot, 'open'));
  await writeFile(join(sluice.fileRoot, 'open/pets.csv'), 'Name,Legs\nant,6\nbat,2\n');
  await writeFile(join(sluice.fileRoot, 'closed.csv'), 'word\nhidden\n');
  await writeFile(join(sluice.fileRoot, 'bad.csv'), 'n\n1\nx\n');
  await symlink(sluice.dataDir, join(sluice.fileRoot, 'link'));
});
afterAll(() => sluice.stop());

test.for(SCENARIOS)('$title', ({ lines }) => play(lines, sluice.connect));
