import { existsSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildStages } from './support/build-stages.js';
import { emptyFolder, run } from './support/commands.js';
import { expectComposeJob } from './support/compose-job.js';
import { composeUp, readServices } from './support/native-compose.js';

test("the Dockerfile's steps, run in a clean folder, give what docker-compose.yml needs", async () => {
  const home = await emptyFolder();
  onTestFinished(() => rm(home, { recursive: true }));
  await buildStages(home);

  const modules = join(home, 'sluice/opt/sluice/node_modules');
  expect(['typescript', 'vitest', 'ssh2'].filter((name) => existsSync(join(modules, name)))).toEqual([]);
  expect(readdirSync(join(modules, '.cache/sluice'))).toHaveLength(1);

  // Each container has its own copy of its image's files.
  const rootOf = (service: string) => join(home, `container-${service}`);
  for (const [service, { build }] of Object.entries(readServices()))
    if (build)
      await run(home, ['cp', '-al', typeof build === 'string' ? 'sluice' : build.target, rootOf(service)]);
  await expectComposeJob(await composeUp(rootOf, { asImageUser: process.getuid!() === 0 }));
});
