import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { localClient } from '../../src/session/local-client.js';
import { Sluice } from '../../src/server/sluice.js';

// Over a socket no test could hit these moments, so this one stands where the front end does.
test('a cancel that comes during Parse or Bind is not lost', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'sluice-test-'));
  const sluice = await Sluice.open({ dataDirectory: join(folder, 'data'), fileRoots: [folder] });
  const host = sluice['host'];
  const session = await host.open({ user: 'sluice', database: 'sluice', settings: {} }, localClient({}));
  onTestFinished(async () => {
    await session.close();
    await sluice.close();
    await rm(folder, { recursive: true });
  });
  const expectCanceled = (call: Promise<void>) => {
    host.cancel(session.processId, session.secretKey);
    return expect(call).rejects.toMatchObject({ code: '57014' });
  };

  await expectCanceled(session.parse('s', 'SELECT 1', []));
  await session.parse('s', 'SELECT 1', []);
  await expectCanceled(session.bind('', 's', []));
});
