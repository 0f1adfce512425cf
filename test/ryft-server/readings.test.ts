import { expect, test } from 'vitest';
import { LENIENT_READINGS, type Readings, STRICT_READINGS } from '../../src/ryft-server/readings.js';
import { searchText } from './search-text.js';
import { ServedFolder } from './served-folder.js';

type FileSwitch = 'skipsMissingFiles' | 'acceptsEmptyFiles';
type Case = [condition: string, data: string, hitsWhenOff: number | 'error', hitsWhenOn: number];

const LONG = 'x'.repeat(33);
const xml = (value: string): string => `<rec><a>${value}</a></rec>`;

const CASES: Record<Exclude<keyof Readings, FileSwitch>, Case> = {
  oneHitPerRecord: ['a CONTAINS "x"', xml('x x'), 2, 1],
  decodesEscapes: ['a CONTAINS "<é>"', xml('&lt;&#xe9;<![CDATA[>]]>'), 0, 1],
  acceptsLongLiterals: [`a CONTAINS "${LONG}"`, xml(LONG), 'error', 1],
  matchesEmptyLiteral: ['a EQUALS ""', xml(''), 0, 1],
  equalsIgnoresPadding: ['a EQUALS "x"', xml(' x\n'), 0, 1],
  equalsIgnoresQuotes: ['a EQUALS "x"', '{"a":"x"}', 0, 1],
  countsCharacters: ['a CONTAINS "x"?"y"', xml('xéy'), 0, 1],
  foldsUnicodeCase: ['a CONTAINS EXACT("é", !CS)', xml('É'), 0, 1],
  negationMatchesMissing: ['a NOT_CONTAINS "x"', '{"b":1}{"a":null}{"a":""}{"a":"y"}', 1, 4],
  negationMatchesAnyRepeat: ['a NOT_CONTAINS "x"', '<rec><a>x</a><a>y</a></rec>', 0, 1],
  pivotsCentury: ['a CONTAINS DATE(YY-MM-DD < 15-01-01)', xml('99-01-01'), 0, 1],
  acceptsUnpaddedDates: ['a CONTAINS DATE(MM/DD/YYYY = 04/05/2015)', xml('4/5/2015'), 0, 1],
  findsDatesInTimestamps: ['a CONTAINS DATE(YYYY-MM-DD = 2015-03-15)', xml('2015-03-15T10:00:00Z'), 0, 1],
  anchorsRegexAtField: ['a CONTAINS PCRE2("^x$")', xml('x'), 0, 1],
  ignoresFieldCase: ['A CONTAINS "x"', xml('x'), 0, 1],
  searchesXmlAttributes: ['id CONTAINS "7"', '<rec id="7"><a/></rec>', 0, 1],
  honorsCsvQuotes: ['2 CONTAINS "x"', 'h,h\n"a,b",x', 0, 1],
  skipsCsvHeader: ['1 CONTAINS "x"', 'x\nx', 2, 1],
};

test.each(Object.entries(CASES))('%s decides its question whatever the other switches', (name, each) => {
  const [condition, data, ...expected] = each;
  const hitsUnder = (readings: Readings): number | 'error' => {
    try {
      return searchText(`(RECORD.${condition})`, data, readings).length;
    } catch {
      return 'error';
    }
  };
  for (const others of [STRICT_READINGS, LENIENT_READINGS]) {
    expect([false, true].map((on) => hitsUnder({ ...others, [name]: on }))).toEqual(expected);
  }
});

test.each<[FileSwitch, string]>([
  ['skipsMissingFiles', 'absent'],
  ['acceptsEmptyFiles', 'empty'],
])('%s decides whether an %s file fails a search', async (name, other) => {
  const files = { full: 'x', empty: '' };
  const file = [other, 'full'];
  const strict = await ServedFolder.start(files);
  expect(await strict.failure('x', { file })).toContain('Input data set cannot be empty');
  const lenient = await ServedFolder.start(files, { readings: { [name]: true } });
  expect(await lenient.texts('x', { file })).toEqual(['x']);
});

test('selecting all gives each record once under every reading', () => {
  for (const readings of [STRICT_READINGS, LENIENT_READINGS]) {
    expect(searchText('(RECORD CONTAINS ?)', '{"a":"xyz"}{}', readings)).toHaveLength(2);
  }
});

test('JSON escapes are decoded only when the switch is on', () => {
  const hits = (decodesEscapes: boolean): number =>
    searchText('(RECORD.a CONTAINS "/\\"😀")', '{"a":"\\/\\"\\ud83d\\ude00"}', { decodesEscapes }).length;
  expect([hits(false), hits(true)]).toEqual([0, 1]);
});
