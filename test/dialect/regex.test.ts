import { expect, test } from 'vitest';
import { findMatches } from '../../src/dialect/functions/strings/regex/find-matches.js';
import { parseRegex } from '../../src/dialect/functions/strings/regex/parse-regex.js';
import { makesSameChoices } from '../../src/dialect/functions/strings/regex/same-choices.js';
import { Subject } from '../../src/dialect/functions/strings/regex/subject.js';
import { toRe2 } from '../../src/dialect/functions/strings/regex/to-re2.js';

const rootOf = (pattern: string) => parseRegex(pattern, '').root;

test.for([
  ['a|ab', 'ab', ['ab']],
  ['(a*?)(a*)', 'aa', ['', '', '']],
  ['(a*)+', 'aa', ['aa', '']],
  ['(?:(a)|(b))*', 'ab', ['ab', undefined, 'b']],
  ['(?<=😀)(.)', '😀x', ['x', 'x']],
] as const)('%s in %s', ([pattern, text, expected]) => {
  const subject = new Subject(text);
  const [match] = findMatches(parseRegex(pattern, ''), subject);
  expect(match.map((span) => span && subject.slice(...span))).toEqual(expected);
});

test.for([
  '\\s+',
  '(.*)-(.*)',
  '\\((.*?)\\)',
  '\\mcat\\M',
  '(Jan|Jun|Jul) (\\d{1,2})',
  '\\d+(?:\\.\\d+)?',
  '^(?:https?://)?(?:www\\.)?([^/]+)',
])('RE2 finds the matches of %s', (pattern) => {
  expect(toRe2(rootOf(pattern))).toBeDefined();
  expect(makesSameChoices(rootOf(pattern))).toBe(true);
});

test.for(['a|ab', '(.*?)(\\d+)', 'a?(ab)?', '(?:(a)|(b))+'])('RE2 may choose otherwise in %s', (pattern) => {
  expect(makesSameChoices(rootOf(pattern))).toBe(false);
});

test.for(['a(?=b)', '\\m.', '(a{100}){100}'])('RE2 has nothing for %s', (pattern) => {
  expect(toRe2(rootOf(pattern))).toBeUndefined();
});

test('a pattern that nests too deeply is refused', () => {
  expect(() => rootOf('('.repeat(10_000))).toThrow(/too complex/);
});
