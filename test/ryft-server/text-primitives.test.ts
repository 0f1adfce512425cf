import { describe, expect, test } from 'vitest';
import { searchText, textsFound } from './search-text.js';
import { type Random, seededRandom } from '../support/seeded-random.js';

/** A byte or a character; `null` is the wildcard. */
type Units = (string | null)[];
type Distance = (pattern: Units, text: Units) => number;

const LETTERS = ['a', 'a', 'b', 'A', 'é', 'É', '😀', ' '];

const cost = (wanted?: string | null, found?: string | null): number =>
  Number(wanted !== null && wanted !== found);

const hamming: Distance = (pattern, text) =>
  pattern.length === text.length ? pattern.filter((unit, at) => cost(unit, text[at])).length : Infinity;

const levenshtein: Distance = (pattern, text) => {
  let row = [0, ...text.map((_, at) => at + 1)];
  for (const unit of pattern) {
    const next = [row[0]! + 1];
    for (const [at, found] of text.entries()) {
      next.push(Math.min(row[at]! + cost(unit, found), row[at + 1]! + 1, next[at]! + 1));
    }
    row = next;
  }
  return row.at(-1)!;
};

function randomCase(random: Random, primitive: string, distanceOf: Distance, inCharacters: boolean) {
  const limit = primitive === 'EXACT' ? 0 : 1 + random.below(2);
  const cased = random.below(2) === 0;
  const unitsOf = (text: string): string[] => {
    const folded = cased ? text : text.replace(inCharacters ? /./gu : /[A-Z]/g, (each) => each.toLowerCase());
    return [...(inCharacters ? folded : Buffer.from(folded).toString('latin1'))];
  };
  const letters = Array.from({ length: 3 + random.below(3) }, () => random.pick([...LETTERS, null]));
  const pattern = letters.flatMap((letter): Units => (letter === null ? [null] : unitsOf(letter)));
  const written = letters.map((letter) => (letter === null ? '?' : `"${letter}"`)).join('');
  const bytesIn = (units: string[]): number =>
    inCharacters ? Buffer.byteLength(units.join('')) : units.length;

  /** Tries every substring, and keeps for each start the closest, the longest among equals. */
  function closestAtEachStart(text: string) {
    const units = unitsOf(text);
    return units.flatMap((_, start) =>
      units
        .slice(start)
        .map((_, last) => units.slice(start, start + last + 1))
        .map((piece) => ({
          offset: bytesIn(units.slice(0, start)),
          length: bytesIn(piece),
          distance: distanceOf(pattern, piece),
        }))
        .filter(({ distance }) => distance <= limit)
        .sort((a, b) => a.distance - b.distance || b.length - a.length)
        .slice(0, 1),
    );
  }

  return {
    expression: (more = '') => `${primitive}(${written}, DISTANCE=${limit}, CASE=${cased}${more})`,
    nearMiss: () =>
      letters.map((each) => (each && random.below(4) ? each : random.text(LETTERS, 2))).join(''),
    closestAtEachStart,
    equals: (text: string) => distanceOf(pattern, unitsOf(text)) <= limit,
  };
}

describe.each([
  ['EXACT', 'bytes', hamming],
  ['EXACT', 'characters', hamming],
  ['HAMMING', 'bytes', hamming],
  ['HAMMING', 'characters', hamming],
  ['EDIT_DISTANCE', 'bytes', levenshtein],
  ['EDIT_DISTANCE', 'characters', levenshtein],
])('%s in %s agrees with brute force', (primitive, unit, distanceOf) => {
  const inCharacters = unit === 'characters';
  const readings = { countsCharacters: inCharacters, foldsUnicodeCase: inCharacters, oneHitPerRecord: true };

  test('on raw text', () => {
    const random = seededRandom(3);
    let hits = 0;
    for (let round = 0; round < 200; round++) {
      const sample = randomCase(random, primitive, distanceOf, inCharacters);
      const text = random.text(LETTERS, 4) + sample.nearMiss() + random.text(LETTERS, 4);
      const query = `(RAW_TEXT CONTAINS ${sample.expression(', !REDUCE')})`;
      const expected = sample
        .closestAtEachStart(text)
        .map((hit) => (primitive === 'EXACT' ? { ...hit, distance: -1 } : hit));
      expect(searchText(query, text, readings), `${query} in ${text}`).toMatchObject(expected);
      hits += expected.length;
    }
    expect(hits).toBeGreaterThan(50);
  });

  test('on fields, with each operator', () => {
    const random = seededRandom(4);
    for (let round = 0; round < 50; round++) {
      const sample = randomCase(random, primitive, distanceOf, inCharacters);
      const values = Array.from({ length: 6 }, () => random.text(LETTERS, 1) + (sample.nearMiss() || 'b'));
      const record = (value: string): string => `<rec><f>${value}</f><g>${values[0]}</g></rec>`;
      const contains = (value: string): boolean => sample.closestAtEachStart(value).length > 0;
      for (const [operator, holds] of Object.entries({ CONTAINS: contains, EQUALS: sample.equals })) {
        for (const not of ['', 'NOT_']) {
          const query = `(RECORD.f ${not}${operator} ${sample.expression()})`;
          expect(textsFound(query, values.map(record).join(''), readings), query).toEqual(
            values.filter((value) => holds(value) === (not === '')).map(record),
          );
        }
      }
    }
  });
});

test('REDUCE keeps the closest of overlapping hits', () => {
  const found = (reduce: boolean): string[] =>
    textsFound(`(RAW_TEXT CONTAINS FEDS("otter", D=1, R=${reduce}))`, 'an otter, an oter');
  expect(found(false)).toEqual([' otter', 'otter', 'tter', 'oter']);
  expect(found(true)).toEqual(['otter', 'oter']);
});

test('escapes stand for bytes, and a quoted question mark is itself', () => {
  const text = 'a"\\\né? a"\\\né!';
  expect(searchText(String.raw`"a\"\\\n\xC3\xA9?"`, text)).toMatchObject([{ offset: 0, length: 7 }]);
});

test('a pattern and its edit distance together may take 32 bytes', () => {
  const text = 'x'.repeat(31);
  expect(textsFound(`(RAW_TEXT CONTAINS FEDS("${text}", D=1))`, text)).toEqual([text]);
  expect(() => textsFound(`(RAW_TEXT CONTAINS FEDS("${text}", D=2))`, text)).toThrow('at most 32 bytes');
});
