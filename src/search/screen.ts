import type { TextSearch } from './search.js';

/** A shorter piece is in too many texts to rule any out. */
const LEAST_PIECE = 3;
const MOST_PIECES = 3;

/** Options for RE2 that mean what `c` does, and show that a `CASE` around the call only screens texts for it. */
export const SCREENED_OPTIONS = 'cc';

/**
 * Texts of which each match holds one: the needle in one piece more than there may be changes. They are in lower case
 * unless the search minds case. Undefined if looking for them first would not pay.
 */
export function piecesOf({ needle, distance, caseSensitive }: TextSearch): string[] | undefined {
  // Beyond ASCII, the engine's idea of lower case need not be JavaScript's.
  if (!caseSensitive && /[^ -~]/.test(needle)) return undefined;
  const letters = Array.from(caseSensitive ? needle : needle.toLowerCase());
  const count = distance + 1;
  if (count > MOST_PIECES || letters.length < count * LEAST_PIECE) return undefined;
  const cut = (index: number): number => Math.floor((index * letters.length) / count);
  return Array.from({ length: count }, (_, index) => letters.slice(cut(index), cut(index + 1)).join(''));
}
