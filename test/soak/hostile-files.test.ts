import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { zstdRun } from '../support/packed-files.js';
import { startSluice } from '../support/sluice.js';
import { storeTables } from '../support/store-tables.js';

const MB = 2 ** 20;

// The limits on files are the defaults.
const sluice = await startSluice({
  args: ['--memory-limit', '500MB', '--max-statement-time', '2m'],
  env: { NODE_OPTIONS: '--max-old-space-size=512' },
});
afterAll(() => sluice.stop());
const { table } = storeTables(sluice, 'file', {});

async function count(name: string, content: string | Buffer, columns = 'n text', path = name) {
  await writeFile(join(sluice.fileRoot, name), content);
  return sluice
    .query(`SELECT count(n) FROM ${await table({ path }, columns)}`)
    .then(String, ({ code }) => `error ${code}`);
}

const repeated = (bytes: Buffer, times: number) => Buffer.concat(Array(times).fill(bytes));
const wide = (fields: number) => `n${',a'.repeat(fields)}\n1${','.repeat(fields)}\n`;

test.each<[string, string, () => string | Buffer]>([
  ['bomb.txt.gz', 'error 54000', () => repeated(gzipSync(Buffer.alloc(32 * MB, '\n')), 200)],
  ['bomb.txt.zst', 'error 54000', () => zstdRun(10, 2 ** 35)],
  ['repetitive.txt.gz', '120000000', () => repeated(gzipSync('2024,ok,0\n'.repeat(1_000_000)), 120)],
  ['line.csv', 'error 54000', () => Buffer.alloc(200 * MB, 'x')],
  ['longest.csv', '5', () => `n\n1\n2\n3\n${'x'.repeat(16 * MB)}\n4\n`],
  ['text.json', 'error 54000', () => `[{"n":"${'x,'.repeat(50 * MB)}"}]`],
  ['list.json', 'error 54000', () => `[{"n":[${'1,'.repeat(20 * MB)}1]}]`],
  ['text.xml', 'error 54000', () => `<a><r/><r><n>${'x>'.repeat(50 * MB)}</n></r></a>`],
  ['quotes.json', 'error 22P04', () => `{"n":"${'\\"'.repeat(MB)}\n`],
  ['zeros.json', '1', () => `{"n":1.${'0'.repeat(MB)}1}\n`],
  ['wide.csv', '1', () => wide(20_000)],
  ['wider.csv', 'error 54000', () => wide(200_000)],
  ['wide.json', 'error 54000', () => Array.from({ length: 100_001 }, (_, n) => `{"k${n}":1}\n`).join('')],
])('%s gives %s', async (name, outcome, content) => {
  expect(await count(name, content())).toBe(outcome);
});

test('no table is inferred with more columns than PostgreSQL allows', async () => {
  await expect(count('wide.csv', wide(2000), '')).rejects.toMatchObject({ code: '54011' });
});

test('a glob of many wildcards is refused', async () => {
  expect(await count(`${'a'.repeat(100)}.txt`, 'x', 'n text', `${'*a'.repeat(20)}*b.txt`)).toBe(
    'error 54000',
  );
});

test.each([
  "contains_edit(repeat('a', 50000 + n), repeat('ab', 5000), 100)",
  "contains_hamming(repeat('a', 50000 + n), repeat('a', 9000) || repeat('b', 101), 100)",
  "contains_exact(repeat('a', 50000 + n), repeat('a', 9000) || 'b' || repeat('a', 9000))",
  "contains_number(repeat('1 ', 5000000), '=', n + 5)",
])('%s is refused for many rows together', async (call) => {
  const query = sluice.query(`SELECT count(*) FROM generate_series(1, 2000) n WHERE ${call}`);
  await expect(query).rejects.toMatchObject({ code: '54000' });
});
