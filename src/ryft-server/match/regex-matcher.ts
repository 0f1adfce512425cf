import { encodeUtf8, regexLiteral } from '../byte-text.js';
import type { Matcher } from './matcher.js';

const LEADING_FLAGS = /^(?:\(\?[ims]+\))+/;
const PIECE =
  /\\Q.*?(?:\\E|$)|\\x(?:\{[^}]*\}|[\da-fA-F]{0,2})|\\0[0-7]{0,2}|\\[1-3][0-7]{2}|\\.|\[:\^?[a-z]+:\]|\[\^?\]?|\(\?P<|./gs;
const SPACES = String.raw`\t-\r `;
const NEVER = '(?!)';

/** The members of the classes that JavaScript lacks or defines otherwise. */
const CLASS_MEMBERS = new Map([
  ['\\s', SPACES],
  ['\\S', '\\x00-\\x08\\x0e-\\x1f!-\xff'],
  ['\\h', '\\t \xa0'],
  ['\\v', '\\n-\\r\x85'],
  ['\\a', '\\x07'],
  ['\\e', '\\x1b'],
  ['[:alnum:]', 'A-Za-z0-9'],
  ['[:alpha:]', 'A-Za-z'],
  ['[:blank:]', '\\t '],
  ['[:cntrl:]', '\\x00-\\x1f\\x7f'],
  ['[:digit:]', '0-9'],
  ['[:graph:]', '!-~'],
  ['[:lower:]', 'a-z'],
  ['[:print:]', ' -~'],
  ['[:punct:]', '!-/:-@\\[-`{-~'],
  ['[:space:]', SPACES],
  ['[:upper:]', 'A-Z'],
  ['[:word:]', '\\w'],
  ['[:xdigit:]', '0-9A-Fa-f'],
]);

/**
 * PCRE2 on bytes, as far as JavaScript's engine goes. What it cannot do is refused, not read as something
 * else. The caller must bound the time that matching takes.
 */
export function regexMatcher(pcre: string, anchorsMatch: boolean): Matcher {
  const flags = LEADING_FLAGS.exec(pcre)?.[0] ?? '';
  const caseFlag = flags.includes('i') ? 'i' : '';
  const fold = caseFlag === '' ? undefined : withCaselessHighBytes;
  const translated = translate(encodeUtf8(pcre.slice(flags.length)), flags, anchorsMatch);
  const source = fold?.(translated) ?? translated;
  const anywhere = new RegExp(source, `g${caseFlag}`);
  const whole = new RegExp(`^(?:${source})$`, caseFlag);
  return {
    fold,
    find(text, from) {
      anywhere.lastIndex = from;
      const found = anywhere.exec(text);
      if (found === null) return undefined;
      const end = found.index + found[0].length;
      return { start: found.index, end, resume: Math.max(end, found.index + 1) };
    },
    equals: (text) => whole.test(text),
  };
}

function translate(pcre: string, flags: string, anchorsMatch: boolean): string {
  const isMultiline = flags.includes('m');
  const anchor = (source: string): string => (anchorsMatch ? source : NEVER);
  const outsideClasses = new Map([
    ['.', flags.includes('s') ? '[^]' : '[^\\n]'],
    ['^', anchor(isMultiline ? '(?<=^|\\n)' : '^')],
    ['$', anchor(isMultiline ? '(?=\\n|$)' : '(?=\\n?$)')],
    ['\\A', anchor('^')],
    ['\\Z', anchor('(?=\\n?$)')],
    ['\\z', anchor('$')],
    ['\\R', '(?:\\r\\n|[\\n-\\r\x85])'],
    ['(?P<', '(?<'],
  ]);
  let isInClass = false;
  return pcre.replace(PIECE, (piece) => {
    const members = CLASS_MEMBERS.get(piece);
    if (members !== undefined) return isInClass ? members : `[${members}]`;
    if (piece.startsWith('\\Q')) return regexLiteral(piece.slice(2).replace(/\\E$/, ''));
    if (/^\\(?:[x0]|\d{3})/.test(piece)) return escapedByte(piece);
    const replacement = isInClass ? undefined : outsideClasses.get(piece);
    if (replacement !== undefined) return replacement;
    if (/^\\(?![bBcdDfknrtwW])[A-Za-z]$|^\[:/.test(piece)) {
      throw new Error(`${piece} is not supported in a regular expression`);
    }
    const opensClass = !isInClass && piece.startsWith('[');
    isInClass = opensClass || (isInClass && !piece.endsWith(']')) || (isInClass && piece === '\\]');
    // In PCRE2 a bracket that comes first in a class is a member of it.
    return opensClass ? piece.replace(']', '\\]') : piece;
  });
}

function escapedByte(escape: string): string {
  const code =
    escape[1] === 'x' ? Number(`0x0${escape.slice(2).replace(/[{}]/g, '')}`) : Number(`0o${escape.slice(1)}`);
  if (code < 0x80) return `\\x${code.toString(16).padStart(2, '0')}`;
  if (code <= 0xff) return String.fromCharCode(code);
  throw new Error(`${escape} is not a byte, and a regular expression matches bytes`);
}

/** JavaScript would take bytes beyond ASCII for Latin-1 letters and fold them, so they move to private use. */
function withCaselessHighBytes(text: string): string {
  return text.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xe000 + byte.charCodeAt(0)));
}
