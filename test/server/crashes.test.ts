import { execFileSync, spawnSync } from 'node:child_process';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { surviveCrashes } from './crashes.js';

const PATIENCE = { timeout: 30_000 };
const noise = (rows: number) => `SELECT md5(n::text) AS word FROM generate_series(1, ${rows}) AS numbers(n)`;

async function start(): Promise<TestSluice> {
  const sluice = await startSluice({ env: { SLUICE_LOG_LEVEL: 'error' } });
  onTestFinished(sluice.stop);
  return sluice;
}

test('kill -9 at seeded points loses nothing that was acknowledged', async () => {
  expect(await surviveCrashes(3, 1)).toBeGreaterThanOrEqual(3);
});

test('the next start removes an upload that a crash broke off, and empties the spool', async () => {
  const sluice = await start();
  await sluice.query(`CREATE TABLE words USING file WITH (path = 'words/', format = 'csv') AS ${noise(1)}`);
  const hidden = async () =>
    (await readdir(join(sluice.fileRoot, 'words'))).filter((name) => name.startsWith('.'));
  // The server is stopped to be looked at, so what is seen is what the kill leaves.
  for (let isCaught = false; !isCaught;) {
    let isDone = false;
    void sluice
      .query(`INSERT INTO words ${noise(300_000)}`)
      .catch(() => undefined)
      .finally(() => (isDone = true));
    while (!isDone && (await hidden()).length === 0);
    process.kill(sluice.pid, 'SIGSTOP');
    isCaught = (await hidden()).length > 0;
    if (!isCaught) process.kill(sluice.pid, 'SIGCONT');
  }
  await writeFile(join(sluice.fileRoot, 'words/.not-ours.tmp'), '');
  await sluice.restart('SIGKILL');
  expect(await readdir(join(sluice.dataDir, 'scratch/spool'))).toEqual([]);
  await expect.poll(hidden, PATIENCE).toEqual(['.not-ours.tmp']);
  expect(await sluice.query('SELECT count(*) % 300000 FROM words')).toEqual([['1']]);
});

/** A limit on the size of files fails a write as a full disk does, and needs no rights. */
const onFullDisk = test.skipIf(spawnSync('prlimit', ['--version']).error);
const allowFilesOf = ({ pid }: TestSluice, size: number | 'unlimited') =>
  execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${size}:`]);

onFullDisk('a full disk fails the statement, not the data', async () => {
  const sluice = await start();
  await sluice.query(`CREATE TABLE local AS ${noise(1)}`);
  await sluice.query(`CREATE TABLE remote USING file WITH (path = 'words.csv') AS ${noise(1)}`);
  const counts = () => sluice.query('SELECT (SELECT count(*) FROM local), (SELECT count(*) FROM remote)');
  allowFilesOf(sluice, 300_000);
  for (const sql of [
    `INSERT INTO local ${noise(50_000)}`,
    `INSERT INTO local ${noise(500_000)}`,
    `INSERT INTO remote ${noise(50_000)}`,
    `DECLARE waiting CURSOR WITH HOLD FOR ${noise(500_000)}`,
  ]) {
    await expect(sluice.query(sql), sql).rejects.toMatchObject({ code: '53100' });
    expect(await counts()).toEqual([['1', '1']]);
  }
  allowFilesOf(sluice, 'unlimited');
  await sluice.query(`INSERT INTO local ${noise(1)}`);
  await sluice.restart('SIGKILL');
  expect(await counts()).toEqual([['2', '1']]);
});

onFullDisk('when the engine gives up, the server says so and exits, and its commits are safe', async () => {
  const sluice = await start();
  await sluice.query(`CREATE TABLE local AS ${noise(1_500_000)}`);
  await sluice.restart();
  // The log of commits stays below this, and the database is beyond it, so it is the checkpoint that fails.
  allowFilesOf(sluice, 24_000_000);
  let commits = 0;
  await expect(async () => {
    for (; commits < 100; commits++) await sluice.query(`INSERT INTO local ${noise(50_000)}`);
  }).rejects.toThrow();
  expect(await sluice.exited).toBe(1);
  expect(sluice.output).toContain('"event":"engine failed"');
  await sluice.restart();
  expect([commits, commits + 1]).toContain(
    Number(await sluice.query('SELECT count(*) FROM local')) / 50_000 - 30,
  );
});
