import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

async function written(path: string, texts: string[]) {
  const table = await tables.over({}, { path }, 't text');
  await table.insert(texts.map((text) => [text]));
  return readFileSync(join(table.folder, path));
}

const rowsOf = async (path: string, ...files: Buffer[]) =>
  (await tables.over({ [path]: Buffer.concat(files) }, {}, 't text')).rows();

const digests = (length: number) =>
  Array.from({ length }, (_, index) => createHash('sha512').update(`${index}`).digest('base64'));

test.each([
  ['a.parquet', 'Parquet'],
  ['a.arrow', 'Arrow'],
])('two of %s in one file are refused, whichever is the larger', async (path, kind) => {
  const files = await Promise.all([[], ['a'], digests(15_000)].map((texts) => written(path, texts)));
  for (const first of files) {
    for (const second of files)
      await expect(rowsOf(path, first, second)).rejects.toThrow(`several ${kind} files`);
  }
});

test('a Parquet file may hold the bytes that join two', async () => {
  const texts = ['PAR1PAR1', 'x PAR1PAR1 y'];
  expect((await rowsOf('a.parquet', await written('a.parquet', texts))).flat()).toEqual(texts);
});

test.each([false, true])('two zip archives of one size are refused (Zip64: %s)', async (forceZip64Format) => {
  const [first, second] = await Promise.all(
    ['t\na\n', 't\nb\n'].map((content) => {
      const zip = new ZipFile();
      zip.addBuffer(Buffer.from(content), 'a.csv');
      zip.end({ forceZip64Format, comment: 'a comment '.repeat(20) });
      return buffer(zip.outputStream);
    }),
  );
  expect(await rowsOf('a.csv.zip', second)).toEqual([['b']]);
  await expect(rowsOf('a.csv.zip', first, second)).rejects.toThrow('several zip files');
});
