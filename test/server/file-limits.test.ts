import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { from as copyFrom } from 'pg-copy-streams';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { arrowOfZeros, workbookOf, zipOf, zstdRun } from '../support/packed-files.js';
import { rowsOf, startSluice } from '../support/sluice.js';
import { storeTables, type Options } from '../support/store-tables.js';

const [KB, MB, GB] = [2 ** 10, 2 ** 20, 2 ** 30];
const RECORD_SIZE = 64 * KB;

const sluice = await startSluice({
  args: [
    ...['--max-spool-size', '12MB', '--max-record-size', '64kB', '--max-expansion', '8'],
    ...['--memory-limit', '200MB'],
  ],
  env: { NODE_OPTIONS: '--max-old-space-size=128' },
});
afterAll(() => sluice.stop());
const { table } = storeTables(sluice, 'file', {});

type Content = string | Buffer | Promise<Buffer>;

async function tableOver(path: string, content: Content, options: Options = {}, columns = 'n text') {
  await writeFile(join(sluice.fileRoot, path), await content);
  return table({ path, ...options }, columns);
}

/** How many rows there are, and how long the longest value is. */
async function measure(...file: Parameters<typeof tableOver>) {
  const [row] = await sluice.query(`SELECT count(*), max(length(n)) FROM ${await tableOver(...file)}`);
  return row.map(Number);
}

const refusal = (code: string, flag: string) => ({ code, hint: expect.stringContaining(flag) });
const lines = (size: number) => `${'x'.repeat(KB - 1)}\n`.repeat(size / KB);
const packedLines = (size: number) => gzipSync(lines(size));
const cell = (text: string) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
const HEADER = `<row>${cell('n')}</row>`;

// Whatever a test was refused, the server goes on, and has kept none of its files.
afterEach(async () => {
  expect(await sluice.query('SELECT 1')).toEqual([['1']]);
  await expect.poll(() => readdir(join(sluice.dataDir, 'scratch/spool')), { timeout: 30_000 }).toEqual([]);
});

describe('--max-expansion', () => {
  const TOO_MUCH = refusal('54000', '--max-expansion is 8');
  const entities = `<!DOCTYPE a [<!ENTITY e "${'x'.repeat(200)}">]>`;

  test.each<[string, () => Content]>([
    ['a.txt.gz', () => Buffer.concat(Array(2000).fill(packedLines(MB)))],
    ['a.txt.zst', () => zstdRun(10, 20 * GB)],
    ['large.zip', () => zipOf({ 'a.txt': lines(5 * MB), 'b.txt': lines(5 * MB) })],
    ['many.zip', () => zipOf(Object.fromEntries(Array.from({ length: 2100 }, (_, n) => [`${n}.txt`, ''])))],
    ['a.xlsx', () => workbookOf(HEADER + '<row/>'.repeat(2 * MB))],
    ['lz4.arrows', () => arrowOfZeros('LZ4_FRAME', 2 * MB)],
    ['false-length.arrows', () => arrowOfZeros('ZSTD', 100_000, 20 * GB)],
    ['a.xml', () => `${entities}<a>${`<r><n>${'&e;'.repeat(100)}</n></r>`.repeat(1000)}</a>`],
  ])('refuses %s', async (name, content) => {
    await expect(measure(name, content())).rejects.toMatchObject(TOO_MUCH);
  });

  test('lets a small output pass, whatever its ratio', async () => {
    expect(await measure('small.txt.gz', packedLines(7 * MB))).toEqual([7 * KB, KB - 1]);
    expect(await measure('small.txt.zst', zstdRun(10, 200_000))).toEqual([200_000, 0]);
    for (const codec of ['ZSTD', 'LZ4_FRAME'] as const)
      expect(await measure('small.arrows', arrowOfZeros(codec, 20_000))).toEqual([20_000, 1]);
  });

  test('a zstd frame cannot ask for a huge window', async () => {
    await expect(measure('window.txt.zst', zstdRun(10, 10, 30))).rejects.toMatchObject({ code: '0A000' });
  });
});

describe('--max-record-size', () => {
  const TOO_LONG = refusal('54000', '--max-record-size is 64kB');
  const inLines = (text: string) => text.replace(/.{99}./g, (line) => `${line.slice(1)}\n`);

  test.each<[string, (text: string) => Content]>([
    ['a.csv', (text) => `n\n1\n2\n3\n${text}\n`],
    ['first.csv', (text) => `n,m\n"${inLines(text)}",1\n1,1\n2,2\n3,3\n`],
    ['quoted.csv', (text) => `n,m\n1,1\n2,2\n3,3\n"${inLines(text)}",1\n`],
    ['a.txt', (text) => `1\n2\n3\n${text}`],
    ['utf-16.txt', (text) => Buffer.from(`\uFEFF1\n2\n3\n${text}`, 'utf16le')],
    ['a.jsonl', (text) => `{}\n{}\n{}\n{"m":1,"n":"${text}"}\n`],
    ['array.json', (text) => `[{},{},{},{"n":"${text.replaceAll('xx', 'x,')}"}]`],
    ['a.xml', (text) => `<a><r/><r/><r/><r><n>${inLines(text)}x</n></r></a>`],
    [
      'a.xlsx',
      (text) => workbookOf(HEADER + ['1', '2', '3', text].map((n) => `<row>${cell(n)}</row>`).join('')),
    ],
  ])('reads %s with a row within it, and refuses one past it', async (name, fileOf) => {
    const [rows, length] = await measure(name, fileOf('x'.repeat(RECORD_SIZE - 100)));
    expect([rows, length >= RECORD_SIZE - 100]).toEqual([4, true]);
    for (const size of [RECORD_SIZE + 100, 2 * MB])
      await expect(measure(name, fileOf('x'.repeat(size)))).rejects.toMatchObject(TOO_LONG);
  });

  test('counts the entities and shared texts that a row names', async () => {
    const xml = `<!DOCTYPE a [<!ENTITY e "${'x'.repeat(200)}">]><a><r/><r><n>${'&e;'.repeat(400)}</n></r></a>`;
    await expect(measure('entities.xml', xml)).rejects.toMatchObject(TOO_LONG);
    const row = `<row>${'<c t="s"><v>0</v></c>'.repeat(100)}</row>`;
    const workbook = workbookOf(HEADER + row, `<si><t>${'x'.repeat(KB)}</t></si>`);
    await expect(measure('shared.xlsx', workbook)).rejects.toMatchObject(TOO_LONG);
  });

  test('is no limit on a line that holds many rows', async () => {
    const json = `[${Array(9000).fill('{"n":"é,\\",","m":0.12345678901234567890123}').join()}]`;
    expect(await measure('line.json', json)).toEqual([9000, 4]);
    expect(await measure('line.xml', `<a>${'<r><n>éé</n></r>'.repeat(9000)}</a>`)).toEqual([9000, 2]);
  });
});

describe('--max-spool-size', () => {
  const FULL = refusal('53400', '--max-spool-size');
  const manyRows = (megabytes: number) =>
    `SELECT repeat('x', 1000) || n FROM generate_series(1, ${megabytes * 1000}) n`;

  test('bounds the files of one statement together, and gives their room back', async () => {
    const name = await tableOver('half.txt.gz', packedLines(7 * MB));
    const other = await tableOver('other.txt.gz', packedLines(7 * MB));
    await expect(
      sluice.query(`SELECT max(n) FROM (TABLE ${name} UNION ALL TABLE ${other}) t`),
    ).rejects.toMatchObject(FULL);
    for (const each of [name, other])
      expect(await sluice.query(`SELECT count(n) FROM ${each}`)).toEqual([['7168']]);
  });

  test('stops a thread that decodes more rows than fit', async () => {
    const rows = `<row><c t="s"><v>0</v></c></row>`.repeat(100_000);
    const workbook = workbookOf(HEADER + rows, `<si><t>${'x'.repeat(60_000)}</t></si>`);
    await expect(measure('repeats.xlsx', workbook)).rejects.toMatchObject(FULL);
  });

  test('bounds the rows of a COPY', async () => {
    const client = await sluice.connect();
    await client.query('CREATE TEMP TABLE copied (n text)');
    const copy = (megabytes: number) =>
      pipeline(
        Readable.from(Array(megabytes).fill(lines(MB))),
        client.query(copyFrom('COPY copied FROM STDIN')),
      );
    await expect(copy(13)).rejects.toMatchObject(FULL);
    await copy(1);
    expect(await rowsOf(client, 'SELECT count(*) FROM copied')).toEqual([['1024']]);
  });

  test("bounds waiting results, and counts one session's against another's", async () => {
    const client = await sluice.connect();
    const hold = (megabytes: number) => client.query(`DECLARE c CURSOR WITH HOLD FOR ${manyRows(megabytes)}`);
    await expect(hold(20)).rejects.toMatchObject(FULL);
    await hold(10);
    const name = await tableOver('half.txt.gz', packedLines(7 * MB));
    await expect(sluice.query(`SELECT count(n) FROM ${name}`)).rejects.toMatchObject(FULL);
    await client.query('CLOSE c');
    expect(await sluice.query(`SELECT count(n) FROM ${name}`)).toEqual([['7168']]);
  });

  test('bounds what the engine spills', async () => {
    await expect(
      sluice.query(`SELECT * FROM (${manyRows(400)}) t ORDER BY 1 OFFSET 399999`),
    ).rejects.toMatchObject(FULL);
  });
});

test('a thread that runs out of memory fails its statement alone', async () => {
  const options = { record_tag: 'r' };
  await expect(measure('deep.xml', '<a>'.repeat(3_000_000), options)).rejects.toMatchObject({
    code: '53200',
  });
  expect(await measure('sound.xml', '<a><r><n>x</n></r></a>', options)).toEqual([1, 1]);
});

describe('a statement cannot hold up the server', () => {
  const NAME = `${'a'.repeat(100)}.txt`;

  test('by a pattern for names, though one that only looks costly is matched', async () => {
    await expect(measure(NAME, 'x', { filename_pattern: '(a|a)+b' })).rejects.toMatchObject({
      code: '54000',
    });
    expect(await measure(NAME, 'x', { filename_pattern: '(a|b)+(\\.\\w+)*' })).toEqual([1, 1]);
    expect(await measure(NAME, 'x', { filename_pattern: '(b|c)+' })).toEqual([0, 0]);
  });

  test('by a search', async () => {
    const search = sluice.query("SELECT contains_edit(repeat('a', 400000), repeat('ab', 5000), 100)");
    await expect(search).rejects.toMatchObject({ code: '54000' });
  });
});
