import { describe, expect, test } from 'vitest';
import { SluiceError } from '../../src/errors/sluice-error.js';
import type { Copy } from '../../src/session/contract.js';
import { seededRandom } from '../support/seeded-random.js';
import { copyOf, cut, damage, field, readCopy, writeCopy } from './fixtures.js';

const CSV = { format: 'csv' } as const;
const PIECES = [...'aN.,\t\n\r"\\é😀', '\\.', '\\N'];

const read = (data: string | Buffer, options?: Partial<Copy>) =>
  readCopy(copyOf(options), [Buffer.from(data)]);

describe.each(['text', 'csv', 'binary'] as const)('%s format', (format) => {
  const random = seededRandom(format.length);
  const value = () => (random.below(6) === 0 ? null : random.text(PIECES, 3));

  test.each([1, 2])('reads back what it writes in %i columns, however that is cut', async (width) => {
    const copy = copyOf({ format, fields: [field('a'), field('b')].slice(0, width) });
    const rows = Array.from({ length: 1000 }, () => copy.fields.map(value));
    expect(await readCopy(copy, cut(Buffer.concat(await writeCopy(copy, rows)), random))).toEqual(rows);
  });

  test('reads more than a batch from one message', async () => {
    const copy = copyOf({ format });
    const rows = Array.from({ length: 5000 }, (_, index) => [String(index), 'é'.repeat(99)]);
    expect(await read(Buffer.concat(await writeCopy(copy, rows)), copy)).toEqual(rows);
  });

  test('gives whole rows or names the line for damaged data', async () => {
    const copy = copyOf({ format });
    let refusals = 0;
    for (let round = 0; round < 1000; round++) {
      const data = Buffer.concat(await writeCopy(copy, [copy.fields.map(value), copy.fields.map(value)]));
      const outcome = await readCopy(copy, cut(damage(data, random), random)).catch((error) => error);
      if (outcome instanceof SluiceError) {
        expect(`${outcome.code} ${outcome.message}`).toMatch(/^22\w+ COPY line \d+: /);
        refusals++;
      } else expect(outcome.filter((row: unknown[]) => row.length !== 2)).toEqual([]);
    }
    expect(refusals).toBeGreaterThan(100);
  });
});

test('text format has escapes, and ends at its marker', async () => {
  expect(await read('\\303\\251\\x41\\t\t\\N\r\n\\.\r\nignored')).toEqual([['éA\t', null]]);
});

test('in CSV the end marker counts only as the last line, so no row after it is lost', async () => {
  expect(await read('a\n\\.\nb\n\\.\n', { ...CSV, fields: [field('a')] })).toEqual([['a'], ['\\.'], ['b']]);
});

test('CSV tells NULL from the empty text by its quotes', async () => {
  expect(await read('a,b\n,""', { ...CSV, header: 'match' })).toEqual([[null, '']]);
});

test.each([
  ['1\t2\n3\n', {}, 'COPY line 2: missing data for column "b"'],
  ['1,"2\n"\n1,2,3\n', CSV, 'COPY line 3: extra data after last expected column'],
  ['1,"2', CSV, 'COPY line 1: unterminated CSV quoted field'],
  ['1\t2\n3\t4\r\n', {}, 'COPY line 2: literal carriage return found in data'],
  ['a,c\n', { ...CSV, header: 'match' }, 'header line field 2: got "c", expected "b"'],
  [Buffer.from('1\t\xe9\n', 'latin1'), {}, 'COPY line 1: invalid byte sequence for encoding "UTF8": 0xe9'],
  ['1\t2\n', { format: 'binary' }, 'COPY file signature not recognized'],
] as const)('%j with %j is refused: %s', async (data, options, message) => {
  await expect(read(data, options)).rejects.toThrow(message);
});
