import { spend, tooLong } from './budget.js';
import { editTest } from './edit-test.js';
import type { TextSearch } from './search.js';

/** In UTF-16 units, for a search with a distance. */
const MOST_NEEDLE = 10_000;
/** JavaScript finds a text up to this length in linear time. */
const QUICKLY_FOUND = 250;
const MOST_PIECES = 8;
/** In steps of the budget, for each letter of a needle. */
const PREPARING = 32;

/** Distances count code points. */
export function textMatcher({
  kind,
  needle,
  distance,
  caseSensitive,
}: TextSearch): (text: string) => boolean {
  const fold = caseSensitive ? (text: string): string => text : lowerCase;
  const folded = fold(needle);
  if (distance === 0) return (text) => includes(fold(text), folded, kind);
  if (folded.length > MOST_NEEDLE) throw tooLong(kind);

  spend(PREPARING * folded.length, kind);
  const wanted = codePoints(folded);
  const pieces = piecesOf(folded, distance + 1);
  const withinEdits = kind === 'edit' ? editTest(wanted, distance) : undefined;
  return (text) => {
    const haystack = fold(text);
    // Each change spoils one piece at most, so a match leaves one whole. That rules out most texts quickly.
    if (!pieces.some((piece) => haystack.includes(piece))) return false;
    spend(haystack.length * (withinEdits ? Math.ceil(wanted.length / 32) : 1), kind);
    const letters = codePoints(haystack);
    return withinEdits ? withinEdits(letters) : withinSubstitutions(letters, wanted, distance);
  };
}

/** As if letter by letter: no letter becomes two, as İ would, and none depends on its neighbours, as Σ would. */
export function lowerCase(text: string): string {
  return text.replaceAll('İ', 'i').replaceAll('Σ', 'σ').toLowerCase();
}

function includes(text: string, needle: string, kind: string): boolean {
  if (needle.length <= QUICKLY_FOUND) return text.includes(needle);
  const start = needle.slice(0, QUICKLY_FOUND);
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1)) {
    if (text.startsWith(needle, at)) return true;
    spend(needle.length, kind);
  }
  return false;
}

function codePoints(text: string): Int32Array {
  const points = new Int32Array(text.length);
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const point = (points[count++] = text.codePointAt(at) ?? 0);
    if (point > 0xffff) at++;
  }
  return count === points.length ? points : points.subarray(0, count);
}

function piecesOf(text: string, count: number): string[] {
  const letters = [...text];
  if (letters.length < count || count > MOST_PIECES) return [''];
  const start = (index: number): number => Math.floor((index * letters.length) / count);
  return Array.from({ length: count }, (_, index) =>
    letters
      .slice(start(index), start(index + 1))
      .join('')
      .slice(0, QUICKLY_FOUND),
  );
}

function withinSubstitutions(text: Int32Array, needle: Int32Array, most: number): boolean {
  for (let start = 0; start + needle.length <= text.length; start++) {
    let [at, misses] = [0, 0];
    for (; at < needle.length && misses <= most; at++) if (text[start + at] !== needle[at]) misses++;
    if (misses <= most) return true;
    if (at >= 8) spend(at >> 1, 'hamming');
  }
  return false;
}
