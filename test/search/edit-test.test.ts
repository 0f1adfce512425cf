import { expect, test } from 'vitest';
import { editTest } from '../../src/search/edit-test.js';
import { seededRandom } from '../support/seeded-random.js';

/** The least distance of the needle from any part of the text, from the whole table. */
function leastDistance(text: Int32Array, needle: Int32Array) {
  let above = Array<number>(text.length + 1).fill(0);
  for (const [index, letter] of needle.entries()) {
    const row = [index + 1];
    text.forEach((other, at) =>
      row.push(Math.min(above[at] + Number(other !== letter), above[at + 1] + 1, row[at] + 1)),
    );
    above = row;
  }
  return Math.min(...above);
}

test('needles of several words of bits are found at their distance, and not below it', () => {
  const random = seededRandom(1);
  for (let round = 0; round < 500; round++) {
    const alphabet = 1 + random.below(5);
    const letters = (length: number) => Array.from({ length }, () => random.below(alphabet));
    const needle = Int32Array.from(letters(random.pick([1, 31, 32, 33, 64, 65, 1 + random.below(130)])));
    const changed = [...needle].flatMap((letter) =>
      random.below(8) === 0 ? letters(random.below(3)) : letter,
    );
    const text = Int32Array.from([...letters(random.below(20)), ...changed, ...letters(random.below(20))]);
    const distance = leastDistance(text, needle);
    expect([editTest(needle, distance - 1)(text), editTest(needle, distance)(text)]).toEqual([false, true]);
  }
});
