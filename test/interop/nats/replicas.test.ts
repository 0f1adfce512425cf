import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startFtpServer } from '../../support/ftp-server.js';
import { manualPage } from '../../support/manual.js';
import { startSluice } from '../../support/sluice.js';
import { eventually } from '../../support/streams.js';
import { startNats } from './servers.js';

test('replicas share a stream through a queue group, and go on when one is killed', async () => {
  const [nats, ftp] = await Promise.all([startNats(), startFtpServer()]);
  await nats.addStream('METERS', ['meters']);
  const { files } = manualPage('scale-out.md');
  const names = ['catalog.sql', 'meters.sql'];
  for (const name of names) await writeFile(join(ftp.root, name), files[name]);
  const args = [...names.flatMap((name) => ['--init', join(ftp.root, name)]), '--freeze-catalog'];
  const { host, port, password } = ftp.options;
  const env = {
    NATS_URL: nats.url,
    FTP_HOST: host,
    FTP_PORT: port,
    FTP_PASSWORD: password,
    RYFT_URL: `http://${host}:1`,
  };
  const replicas = await Promise.all([startSluice({ args, env }), startSluice({ args, env })]);
  onTestFinished(async () => {
    await Promise.all(replicas.map((replica) => replica.stop()));
    await Promise.all([nats.stop(), ftp.stop()]);
  });

  let sent = 0;
  const send = (count: number) =>
    nats.store(Array.from({ length: count }, () => ['meters', { meter: ++sent, volts: 230 }] as const));
  const written = () =>
    Promise.all(
      replicas.map(async ({ query }) => Number((await query('SELECT rows FROM sluice.streams'))[0][0])),
    );
  const archived = async () => (await replicas[0].query('SELECT count(DISTINCT meter) FROM archive'))[0][0];

  await eventually(async () => (await send(200), Math.min(...(await written())))).toBeGreaterThan(0);
  await eventually(archived).toBe(String(sent));

  await send(3000);
  await replicas[1].end('SIGKILL');
  await send(200);
  await eventually(async () =>
    Number((await replicas[0].query(`SELECT max(meter) FROM archive`))[0][0]),
  ).toBe(sent);
  // A batch in its outbox has been acknowledged, and waits for its return.
  await replicas[1].launch();
  await eventually(archived).toBe(String(sent));
  expect(await (await nats.manager()).consumers.list('METERS').next()).toMatchObject([{ name: 'sluice' }]);
});
