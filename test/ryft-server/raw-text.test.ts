import { expect, test } from 'vitest';
import { BLOCK_BYTES } from '../../src/ryft-server/search/source.js';
import { searchText, textsFound } from './search-text.js';
import { seededRandom } from '../support/seeded-random.js';
import { ServedFolder } from './served-folder.js';

const TEXT = 'red fox red\nblue fox\nred hen';
const term = (text: string, options = 'W=0'): string => `(RAW_TEXT CONTAINS EXACT("${text}", ${options}))`;

test.each([
  [term('red', 'W=2'), ['red f', 'x red\nb', 'x\nred h']],
  [term('red', 'LINE'), ['red fox red', 'red hen']],
  [term('hen', 'LINE, W=1'), [' hen']],
  [term('hen', 'W=1, !LINE'), ['hen']],
  [term('hen', 'W=1, !W'), ['hen']],
  [`${term('hen')} OR ${term('blue')} OR ${term('hen')}`, ['blue', 'hen']],
  [`${term('red')} AND ${term('fox')}`, []],
  [`${term('red', 'LINE')} AND ${term('fox', 'LINE')}`, ['red fox red']],
  [`${term('blue', 'W=4')} AND ${term('fox', 'W=99')}`, ['red\nblue fox']],
  [`[${term('hen')}] AND ${term('fox')}`, ['fox', 'fox']],
  [`[${term('owl')}] AND ${term('fox')}`, []],
  [`(RECORD CONTAINS "blue") AND ${term('fox', 'W=2')}`, ['e fox']],
])('%s', (query, expected) => {
  const hits = searchText(query, TEXT);
  expect(hits.map(({ text }) => text)).toEqual(expected);
  expect(hits.map(({ offset, length }) => TEXT.slice(offset, offset + length))).toEqual(expected);
});

test.each([
  ['"a" XOR "b"', 'XOR is not implemented yet'],
  ['{RECORD CONTAINS "a"} XOR {RECORD CONTAINS "b"}', 'XOR is not implemented yet'],
  ['(RAW_TEXT EQUALS "a")', 'RAW_TEXT permits only CONTAINS'],
  ['(RAW_TEXT NOT_CONTAINS "a")', 'RAW_TEXT permits only CONTAINS'],
])('%s fails', (query, message) => {
  expect(() => searchText(query, TEXT)).toThrow(message);
});

test('no hit is lost, cut or doubled where the blocks of a file end', () => {
  const random = seededRandom(6);
  const needle = 'needle 12345';
  const edges = Array.from({ length: needle.length + 2 }, (_, shift) => (shift + 1) * BLOCK_BYTES - shift);
  const bytes = Buffer.alloc((edges.length + 1) * BLOCK_BYTES, '.');
  for (let line = 0; line < 30; line++) bytes.write('\n', random.below(bytes.length));
  const offsets = [0, ...edges, bytes.length - needle.length];
  for (const offset of offsets) bytes.write(needle, offset);
  const text = bytes.toString();
  const offsetsOf = (expression: string): number[] =>
    searchText(`(RAW_TEXT CONTAINS ${expression})`, text).map(({ offset }) => offset);

  for (const expression of ['"needle"', 'FHS("noodle", D=2)', 'FEDS("neddle", D=1)', 'RE("ne+dle \\d+")']) {
    expect(offsetsOf(expression), expression).toEqual(offsets);
  }
  expect(offsetsOf('NUMBER(NUM > 0, SEP="", DEC=",")')).toEqual(offsets.map((offset) => offset + 7));
  expect(offsetsOf('RE("^needle|^\\.|needle 12345$")')).toEqual([0, offsets.at(-1)]);
  const lengths = (texts: string[]): number[] => texts.map(({ length }) => length);
  expect(lengths(textsFound(term('needle', 'LINE'), text))).toEqual(
    lengths(text.split('\n').filter((line) => line.includes('needle'))),
  );
  expect(lengths(textsFound(term('needle', 'W=65535'), text))).toEqual(
    lengths(offsets.map((offset) => text.slice(Math.max(0, offset - 65535), offset + 6 + 65535))),
  );
});

test('parameters give bare text its primitive, and options override them', async () => {
  const served = await ServedFolder.start({ 'a.txt': 'Otter\nan utter oter' });
  expect(await served.texts('otter')).toEqual([]);
  expect(await served.texts('otter', { cs: false, surrounding: 1 })).toEqual(['Otter\n']);
  expect(await served.texts('utter', { surrounding: 'line' })).toEqual(['an utter oter']);
  expect(await served.texts('otter', { fuzziness: 1 })).toEqual(['Otter', 'utter']);
  expect(await served.texts('otter', { fuzziness: 1, mode: 'es' })).toEqual([]);
  expect(await served.texts('otter', { fuzziness: 1, mode: 'feds' })).toEqual(['Otter', 'utter', 'oter']);
  expect(await served.texts('otter', { fuzziness: 1, mode: 'feds', reduce: false })).toHaveLength(5);
  expect(await served.texts('"[ou]t+er"', { mode: 'pcre2' })).toEqual(['utter', 'oter']);
  expect(await served.texts(term('otter', 'CS'), { cs: false })).toEqual([]);
});

test('only raw text reports a distance', () => {
  const distances = (input: string): number[] =>
    searchText(`(${input} CONTAINS FHS("otter", D=2))`, '{"a":"utter"}').map(({ distance }) => distance);
  expect([distances('RAW_TEXT'), distances('RECORD.a')]).toEqual([[1], [-1]]);
});
