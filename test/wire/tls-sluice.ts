import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startSluice } from '../support/sluice.js';
import { certificate } from './fixtures.js';

/** The built server, with a self-signed certificate for `localhost`. */
export async function startTlsSluice(...args: string[]) {
  const { cert, key } = await certificate();
  const folder = await mkdtemp(join(tmpdir(), 'sluice-tls-'));
  const [certFile, keyFile] = [join(folder, 'server.crt'), join(folder, 'server.key')];
  await Promise.all([writeFile(certFile, cert), writeFile(keyFile, key)]);
  const sluice = await startSluice({ args: ['--tls-cert', certFile, '--tls-key', keyFile, ...args] });
  const stop = () => sluice.stop().finally(() => rm(folder, { recursive: true }));
  return { ...sluice, cert, certFile, stop };
}
