import { join } from 'node:path';
import type { SpawnOptions } from 'node:child_process';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../support/free-port.js';
import { startFtpServer } from '../../support/ftp-server.js';
import { manualPage } from '../../support/manual.js';
import { rowsOf } from '../../support/sluice.js';
import { startProcess } from '../../support/start-process.js';
import { USER_ENV } from './commands.js';

const PASSWORD = 'test-password';

/** Runs `serve --demo` of an installed `sluice` in a folder, and the README's main job on it. Gives a way to ask more. */
export async function expectMainJob(cwd: string, [command, ...args]: string[], options: SpawnOptions = {}) {
  const port = await freePort();
  const env = { ...USER_ENV, SLUICE_PORT: String(port), SLUICE_PASSWORD: PASSWORD };
  const server = await startProcess(port, command, [...args, 'serve', '--demo'], { cwd, env, ...options });
  onTestFinished(() => server.stop());
  const ftp = await startFtpServer({ root: join(cwd, '.sluice-demo/files') });
  onTestFinished(() => ftp.stop());
  const client = new pg.Client(`postgresql://sluice:${PASSWORD}@127.0.0.1:${port}/sluice`);
  await client.connect();
  onTestFinished(() => client.end());
  const query = (sql: string) => rowsOf(client, sql);

  const job = manualPage('../README.md').blocks.find(({ code }) =>
    code.includes('INSERT INTO matches'),
  )!.code;
  await query(job.replace('2121', ftp.options.port));

  // The demo's table `tips` reads the same files from the disk.
  const expected = await query(`
    SET sluice.pushdown = off;
    SELECT c.id FROM tips t JOIN crimes c ON c.id = t.crime_id
    WHERE t._slot_date > now() - interval '4 days' AND c.description LIKE '%VEHICLE%' ORDER BY 1`);
  expect(expected.length).toBeGreaterThan(0);
  expect(await query('SELECT crime_id FROM matches ORDER BY 1')).toEqual(expected);
  expect(ftp.downloads).toHaveLength(4);
  return query;
}
