import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TextSearch } from './search.js';

/** One comparison cannot be interrupted, and holds up every connection while it runs. */
const MOST_STEPS = 200_000_000;
const BEYOND_ASCII = /[^\0-\x7f]/;

/** Distances count code points. */
export function textMatcher({
  kind,
  needle,
  distance,
  caseSensitive,
}: TextSearch): (text: string) => boolean {
  const fold = caseSensitive ? (text: string): string => text : lowerCase;
  const folded = fold(needle);
  if (distance === 0) return (text) => fold(text).includes(folded);

  const wanted = codePoints(folded);
  const pieces = piecesOf(folded, distance + 1);
  const isWithin = kind === 'edit' ? withinEdits : withinSubstitutions;
  return (text) => {
    const haystack = fold(text);
    if (haystack.length * wanted.length > MOST_STEPS) {
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `the text and the needle are too long for contains_${kind}`,
      );
    }
    // Each change spoils one piece at most, so a match leaves one whole. That rules out most texts quickly.
    if (!pieces.some((piece) => haystack.includes(piece))) return false;
    return isWithin(codePoints(haystack), wanted, distance);
  };
}

/** Letter by letter, so that no letter becomes two and none depends on its neighbours. */
export function lowerCase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toLowerCase();
  return Array.from(text, (letter) => [...letter.toLowerCase()][0]).join('');
}

function codePoints(text: string): number[] {
  const points: number[] = [];
  for (const letter of text) points.push(letter.codePointAt(0) ?? 0);
  return points;
}

function piecesOf(text: string, count: number): string[] {
  const letters = [...text];
  if (letters.length < count) return [''];
  const start = (index: number): number => Math.floor((index * letters.length) / count);
  return Array.from({ length: count }, (_, index) => letters.slice(start(index), start(index + 1)).join(''));
}

function withinSubstitutions(text: readonly number[], needle: readonly number[], most: number): boolean {
  for (let start = 0; start + needle.length <= text.length; start++) {
    let misses = 0;
    for (let at = 0; at < needle.length && misses <= most; at++)
      if (text[start + at] !== needle[at]) misses++;
    if (misses <= most) return true;
  }
  return false;
}

/** Sellers's algorithm: `costs[n]` is the distance of the needle's first n letters from the best text that ends here. */
function withinEdits(text: readonly number[], needle: readonly number[], most: number): boolean {
  if (needle.length <= most) return true;
  const costs = Int32Array.from({ length: needle.length + 1 }, (_, length) => length);
  for (const letter of text) {
    let diagonal = 0;
    let cost = 0;
    for (let length = 1; length <= needle.length; length++) {
      const before = costs[length] ?? 0;
      cost = Math.min(diagonal + (needle[length - 1] === letter ? 0 : 1), before + 1, cost + 1);
      costs[length] = cost;
      diagonal = before;
    }
    if (cost <= most) return true;
  }
  return false;
}
