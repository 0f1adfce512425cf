import { encodeUtf8, regexLiteral } from '../byte-text.js';
import type { Matcher } from './matcher.js';

const LEADING_FLAGS = /^(?:\(\?[ims]+\))+/;
const PIECE = /\\Q.*?(?:\\E|$)|\\x\{[\da-fA-F]{1,2}\}|\\.|\[:\^?[a-z]+:\]|\[\^?\]?|\(\?P<|./gs;
const SPACES = String.raw`\t-\r `;
const NEVER = '(?!)';

/** The members of the classes that JavaScript lacks or defines otherwise. */
const CLASS_MEMBERS = new Map([
  ['\\s', SPACES],
  ['\\S', String.raw`\x00-\x08\x0e-\x1f!-\xff`],
  ['\\h', String.raw`\t \xa0`],
  ['\\v', String.raw`\n-\r\x85`],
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
  const source = translate(encodeUtf8(pcre.slice(flags.length)), flags, anchorsMatch);
  const caseFlag = flags.includes('i') ? 'i' : '';
  const anywhere = new RegExp(source, `g${caseFlag}`);
  const whole = new RegExp(`^(?:${source})$`, caseFlag);
  return {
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
    ['\\R', '(?:\\r\\n|[\\n-\\r\\x85])'],
    ['(?P<', '(?<'],
  ]);
  let isInClass = false;
  return pcre.replace(PIECE, (piece) => {
    const members = CLASS_MEMBERS.get(piece);
    if (members !== undefined) return isInClass ? members : `[${members}]`;
    if (piece.startsWith('\\Q')) return regexLiteral(piece.slice(2).replace(/\\E$/, ''));
    if (piece.startsWith('\\x{')) return `\\x${piece.slice(3, -1).padStart(2, '0')}`;
    const replacement = isInClass ? undefined : outsideClasses.get(piece);
    if (replacement !== undefined) return replacement;
    if (/^\\(?![bBcdDfknrtwWx])[A-Za-z]$|^\[:/.test(piece)) {
      throw new Error(`${piece} is not supported in a regular expression`);
    }
    const opensClass = !isInClass && piece.startsWith('[');
    isInClass = opensClass || (isInClass && !piece.endsWith(']')) || (isInClass && piece === '\\]');
    // In PCRE2 a bracket that comes first in a class is a member of it.
    return opensClass ? piece.replace(']', '\\]') : piece;
  });
}
