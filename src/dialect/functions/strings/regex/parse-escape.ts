import { unsupported } from '../../../../errors/sluice-error.js';
import { classSet, complement, type CharSet } from './char-set.js';
import { invalidRegex } from './options.js';
import type { PatternCursor } from './pattern-cursor.js';

const CHARACTERS: Record<string, number> = { a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const CLASSES: Record<string, string> = { d: 'digit', s: 'space', w: 'word' };

/** What follows a backslash, but for anchors: a character or a class. `captures` have been opened so far. */
export function parseEscape(cursor: PatternCursor, captures: number): number | CharSet {
  const [letter] = cursor.take(/[abBefnrtvdswDSW]/y) ?? [];
  if (letter) {
    const set = classSet(CLASSES[letter.toLowerCase()] ?? '') ?? [];
    return CHARACTERS[letter] ?? (letter in CLASSES ? set : complement(set));
  }
  const [hex] = cursor.take(/x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y) ?? [];
  if (hex) {
    const code = parseInt(hex.slice(1), 16);
    if (code > 0x10ffff) throw invalidRegex('invalid escape \\ sequence');
    return code;
  }
  const [digits] = cursor.peek(/[1-9]\d*/y) ?? [];
  if (digits && Number(digits) <= captures) throw unsupported('a back reference in a regular expression');
  if (digits?.length === 1) throw invalidRegex('invalid backreference number');
  const [octal] = cursor.take(/[0-3][0-7]{2}|[0-7]{1,2}/y) ?? [];
  if (octal) return parseInt(octal, 8);
  const isControl = cursor.take(/c/y);
  const code = !isControl && cursor.peek(/[a-zA-Z\d]/y) ? undefined : cursor.takeCodePoint();
  if (code === undefined) throw invalidRegex('invalid escape \\ sequence');
  return isControl ? code & 31 : code;
}
