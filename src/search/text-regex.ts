import { lowerCase } from './fuzzy-match.js';
import type { TextSearch } from './search.js';

/** A pattern grows with the needle's length to the power of the distance. */
const MOST_LENGTH = 30_000;
const MOST_LETTERS = 200;
const LAST_CASED_LETTER = 0x1_e9_21;
const LABEL = /^\(\?P<(exact|hamming|edit)_(\d+)_([01])_([\da-f]*)>\)/;

let lettersByLowerCase: Map<string, string> | undefined;

/**
 * An RE2 pattern that matches just what `textMatcher` does, so that the engine's threads can search without calling
 * JavaScript. Undefined if it would be too long. It begins with an empty group whose name spells the search.
 */
export function textRegex({ kind, needle, distance, caseSensitive }: TextSearch): string | undefined {
  if (needle.length > 2 * MOST_LETTERS) return undefined;
  const letters = Array.from(needle, (letter) =>
    classOf(caseSensitive ? letter : casesOf(lowerCase(letter))),
  );
  if (letters.length > MOST_LETTERS || distance > MOST_LETTERS) return undefined;
  let room = MOST_LENGTH;
  const within = (at: number, changes: number): string => {
    const rest = letters.slice(at);
    room -= 1 + (changes === 0 ? rest.join('').length : 0);
    if (changes === 0 || rest.length === 0 || room < 0) return rest.join('');
    const changed = within(at + 1, changes - 1);
    const others = kind === 'edit' ? `.?${changed}|.${within(at, changes - 1)}` : `.${changed}`;
    return `(?:${rest[0]}${within(at + 1, changes)}|${others})`;
  };
  const pattern = within(0, distance);
  const label = [kind, distance, Number(caseSensitive), Buffer.from(needle).toString('hex')].join('_');
  return room < 0 ? undefined : `(?P<${label}>)(?s:${pattern})`;
}

/** The search for which `textRegex` gave this pattern, if it did. */
export function searchOfRegex(pattern: string): TextSearch | undefined {
  const [, kind, distance, isCased, hex = ''] = LABEL.exec(pattern) ?? [];
  if (kind === undefined) return undefined;
  const needle = Buffer.from(hex, 'hex').toString();
  const search = { kind, needle, distance: Number(distance), caseSensitive: isCased === '1' } as TextSearch;
  return textRegex(search) === pattern ? search : undefined;
}

/** RE2's own folding of case differs in a few letters. */
function casesOf(lower: string): string {
  if (!lettersByLowerCase) {
    lettersByLowerCase = new Map();
    for (let point = 0; point <= LAST_CASED_LETTER; point++) {
      const letter = String.fromCodePoint(point);
      if (letter.toLowerCase() === letter) continue;
      const key = lowerCase(letter);
      lettersByLowerCase.set(key, (lettersByLowerCase.get(key) ?? '') + letter);
    }
  }
  return lower + (lettersByLowerCase.get(lower) ?? '');
}

function classOf(letters: string): string {
  return `[${letters.replace(/[^\da-zA-Z]/gu, (letter) => `\\x{${letter.codePointAt(0)?.toString(16)}}`)}]`;
}
