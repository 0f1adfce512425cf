import { expect, test } from 'vitest';
import { textsFound } from './search-text.js';
import { ServedFolder } from './served-folder.js';

const regex = (source: string): string => `(RAW_TEXT CONTAINS PCRE2("${source}"))`;
const RUNAWAY = '(a+)+b';
const BAIT = 'a'.repeat(200);

test.each([
  [String.raw`\d{2,}`, 'a1 22 333', ['22', '333']],
  [String.raw`(\w)\1`, 'aa ab bb', ['aa', 'bb']],
  [String.raw`(?P<q>['\"]).*?\k<q>`, `'a"b' "c"`, [`'a"b'`, '"c"']],
  ['(?i)ab', 'AB ab', ['AB', 'ab']],
  ['(?i)П', '😀Пп', ['П']],
  [String.raw`(?i)a[\x80-\xff]+\S`, 'Aé😀b', ['Aé😀b']],
  ['a.b', 'a\nb a\rb aéb', ['a\rb']],
  ['(?s)a.b', 'a\nb', ['a\nb']],
  ['^.|.$', 'ab\ncd\n', ['a', 'd']],
  ['(?m)^.', 'ab\ncd\re', ['a', 'c']],
  [String.raw`\A.|.\z`, 'ab\ncd', ['a', 'd']],
  ['[[:upper:][:digit:]]+', 'aB1c', ['B1']],
  ['[]a]+[^]a]', 'a]b', ['a]b']],
  [String.raw`\Q.*\E+`, 'a.**', ['.**']],
  [String.raw`\x41\x{2e}\x9\101\xC3\251`, 'Ax\tAé A.\tAé', ['A.\tAé']],
  [String.raw`\S+`, 'voilà tout', ['voilà', 'tout']],
  ['x*', 'axxb', ['xx']],
])('%s means what it does in PCRE2', (source, text, expected) => {
  expect(textsFound(regex(source), text)).toEqual(expected);
});

test.each(['(', 'a++', '(?>a)', 'a(?i)b', '(?x)a', '(?R)', '\\p{L}', 'a\\Kb', '\\x{100}', '[[:^alpha:]]'])(
  '%s is refused and not read as something else',
  (source) => {
    expect(() => textsFound(regex(source), 'ab')).toThrow(/regular expression/);
  },
);

test('CASE has no effect on a regex', () => {
  expect(textsFound('(RAW_TEXT CONTAINS PCRE2("a", CASE=false))', 'Aa')).toEqual(['a']);
});

test('a runaway regex fails its search, in a pattern or a filter, and the next search works', async () => {
  const served = await ServedFolder.start({ 'a.txt': BAIT }, { regexTimeoutMs: 200 });
  await served.upload({ catalog: 'c.txt', file: BAIT }, 'x');
  expect(await served.failure(regex(RUNAWAY))).toContain('the regular expression took over 200 ms');
  const filtered = `(RAW_TEXT CONTAINS EXACT("x", FILTER="${RUNAWAY}"))`;
  expect(await served.failure(filtered, { file: 'c.txt' })).toContain('took over 200 ms');
  expect(await served.texts('x')).toEqual(['x']);
});

test('while a regex runs away others are served, and it ends when its client goes', async () => {
  const files = { 'a.txt': `b${'.'.repeat(400_000)}${BAIT}`, 'b.txt': 'x' };
  const served = await ServedFolder.start(files, { regexTimeoutMs: 3_600_000 });
  const leaving = new AbortController();
  const query = regex(`b|${RUNAWAY}`);
  const response = await served.fetch('/search', { query, file: 'a.txt' }, { signal: leaving.signal });
  expect(response.status).toBe(200);
  expect(await served.texts('x', { file: 'b.txt' })).toEqual(['x']);
  expect(await served.upload({ file: 'a.txt' }, '!')).toMatchObject([500, { message: 'a.txt file is busy' }]);
  leaving.abort();
  expect(await served.upload({ file: 'a.txt', 'share-mode': 'wait-30s' }, '!')).toMatchObject([200, {}]);
});
