import { execFile } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { postgresProgram } from '../../support/postgres.js';
import { startTlsSluice } from '../../wire/tls-sluice.js';

let sluice: Awaited<ReturnType<typeof startTlsSluice>>;

beforeAll(async () => {
  sluice = await startTlsSluice();
});
afterAll(() => sluice.stop());

async function psql(...commands: string[]): Promise<string> {
  const target = `host=localhost hostaddr=127.0.0.1 port=${sluice.port} user=sluice sslmode=verify-full channel_binding=require`;
  const args = ['-XAtq', '-v', 'ON_ERROR_STOP=1', target, ...commands.flatMap((command) => ['-c', command])];
  const env = { PGPASSWORD: sluice.password, PGSSLROOTCERT: sluice.certFile };
  return (await promisify(execFile)(postgresProgram('psql'), args, { env, cwd: sluice.fileRoot })).stdout;
}

test('psql logs in under TLS, and requires channel binding', async () => {
  expect(await psql('SELECT current_user')).toBe('sluice\n');
});

test('psql copies a file in and out', async () => {
  const csv = 'a,b\n1,"two\nlines"\n2,\n3,""\n4,é\n';
  await writeFile(join(sluice.fileRoot, 'in.csv'), csv);
  await psql(
    'CREATE TEMP TABLE t (a int, b text)',
    '\\copy t FROM in.csv CSV HEADER',
    '\\copy t TO out.csv CSV HEADER',
  );
  expect(await readFile(join(sluice.fileRoot, 'out.csv'), 'utf8')).toBe(csv);
});

test('psql reads through a cursor when it has a FETCH_COUNT', async () => {
  expect(await psql('\\set FETCH_COUNT 2', 'SELECT * FROM generate_series(1, 5)')).toBe('1\n2\n3\n4\n5\n');
});
