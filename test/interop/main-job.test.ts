import { execFile } from 'node:child_process';
import { chmod, cp, mkdtemp, readFile, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { manualPage } from '../support/manual.js';
import { postgresProgram } from '../support/postgres.js';
import { startSluice } from '../support/sluice.js';
import { startVsftpd } from './ftp/servers.js';

const readme = manualPage('../README.md');
const sluice = await startSluice({ args: ['--demo'] });
afterAll(() => sluice.stop());

async function printedByPsql(script: string, flags: string) {
  const url = `postgresql://sluice:${sluice.password}@127.0.0.1:${sluice.port}/sluice`;
  const running = promisify(execFile)(postgresProgram('psql'), [flags, '-v', 'ON_ERROR_STOP=1', url]);
  running.child.stdin!.end(script);
  return (await running).stdout.trimEnd();
}

const psql = async (script: string) => (await printedByPsql(script, '-XAt')).split('\n');

test("psql prints the README's transcript, but for the date, the demo's folder and its port", async () => {
  const steady = (text: string) =>
    text
      .replace(/\d{4}-\d\d-\d\d( [\d:.]+)?/g, 'DATE')
      .replace(/\S+-demo\//g, 'DEMO/')
      .replace(/127\.0\.0\.1:\d+/, 'RYFT')
      // The folder's name sets the width of the heading.
      .replace(/^ +(QUERY PLAN) *\n-+/, '$1')
      .trimEnd();
  expect(readme.transcripts).toHaveLength(1);
  const [{ typed, printed }] = readme.transcripts;
  expect(steady(await printedByPsql(typed, '-X'))).toBe(steady(printed));
});

test("the README's main job runs in psql, downloads 4 of 30 files, and outlasts a restart", async () => {
  const logFolder = await mkdtemp(join(tmpdir(), 'sluice-log-'));
  onTestFinished(() => rm(logFolder, { recursive: true }));
  await chmod(logFolder, 0o777);
  const log = join(logFolder, 'vsftpd.log');
  const ftp = await startVsftpd('xferlog_enable=YES', `vsftpd_log_file=${log}`);
  onTestFinished(() => ftp.stop());
  await cp(`${sluice.dataDir}-demo/files`, ftp.root, { recursive: true });

  // The right answer, from the files themselves.
  const files = (await readdir(join(ftp.root, 'tips'))).sort();
  const lastFour = files.slice(-4);
  const vehicles = new Set(
    await psql(`SET sluice.pushdown = off; SELECT id FROM crimes WHERE description ~ 'VEHICLE'`),
  );
  const texts = await Promise.all(
    lastFour.map(async (name) => gunzipSync(await readFile(join(ftp.root, 'tips', name))).toString()),
  );
  const expected = texts
    .flatMap((text) => text.split('\n').map((line) => line.split(',')[0]))
    .filter((id) => vehicles.has(id));
  expect([files.length, expected.length > 0]).toEqual([30, true]);

  const job = readme.scripts.join('');
  const tags = await psql(job.replace('2121', ftp.options.port).replace("'ann'", "'anonymous'"));
  expect(tags).toEqual(['CREATE TABLE', 'CREATE FOREIGN TABLE', `INSERT 0 ${expected.length}`]);

  await sluice.restart('SIGKILL');
  expect(await psql('SELECT crime_id FROM matches ORDER BY 1')).toEqual(expected.sort());
  await expect(psql('SELECT * FROM calls')).rejects.toThrow('relation "calls" does not exist');
  const downloads = [...(await readFile(log, 'utf8')).matchAll(/DOWNLOAD.*"[^"]*\/tips\/([^"]+)"/g)].map(
    ([, name]) => name,
  );
  expect(downloads.sort()).toEqual(lastFour);
});
