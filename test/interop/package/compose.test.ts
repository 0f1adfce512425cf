import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CHECKOUT, emptyFolder } from '../../package/support/commands.js';
import { expectComposeJob } from '../../package/support/compose-job.js';
import { composeUp, readServices } from '../../package/support/native-compose.js';
import { SLUICE_BIN } from '../../support/sluice.js';

test('the services of docker-compose.yml, started natively, run the join across all four sources', async () => {
  const home = await emptyFolder();
  onTestFinished(() => rmSync(home, { recursive: true }));
  // The checkout stands in for the image. `npm run test:package` builds that.
  for (const service of Object.keys(readServices())) {
    mkdirSync(join(home, service, 'srv/ftp'), { recursive: true });
    for (const [path, target] of Object.entries({
      'opt/sluice': CHECKOUT,
      'usr/local/bin/sluice': SLUICE_BIN,
    })) {
      mkdirSync(dirname(join(home, service, path)), { recursive: true });
      symlinkSync(target, join(home, service, path));
    }
  }
  await expectComposeJob(await composeUp((service) => join(home, service)));
});

test('only Sluice is published, to this machine alone, and it has time to drain', () => {
  const services = readServices();
  expect(Object.values(services).flatMap(({ ports = [] }) => ports)).toEqual(['127.0.0.1:15432:15432']);
  const { environment, stop_grace_period: grace } = services.sluice;
  expect(environment!.SLUICE_PLAINTEXT).toBe('anywhere');
  expect(parseInt(grace!)).toBeGreaterThan(parseInt(environment!.SLUICE_DRAIN_TIME) + 5);
});
