import { unsupported } from '../../../../errors/sluice-error.js';
import { classSet, complement, inBothCases, single, union, type CharSet } from './char-set.js';
import { invalidRegex, type RegexOptions } from './options.js';
import { parseEscape } from './parse-escape.js';
import type { PatternCursor } from './pattern-cursor.js';

export const NEWLINE = single(10);

/** What follows a `[`. */
export function parseBracket(cursor: PatternCursor, options: RegexOptions): CharSet {
  const isNegated = cursor.take(/\^/y);
  const [ranges, classes]: [CharSet[], CharSet[]] = [[], []];
  do {
    const isFirst = ranges.length + classes.length === 0;
    if (!isFirst && cursor.peek(/-[^\]]/y)) throw invalidRegex('invalid character range');
    const first = parseMember(cursor, options);
    if (typeof first !== 'number') {
      classes.push(first);
      continue;
    }
    const last = cursor.take(/-(?!\])/y) ? parseMember(cursor, options) : first;
    if (typeof last !== 'number' || last < first) throw invalidRegex('invalid character range');
    ranges.push([[first, last]]);
  } while (!cursor.take(/\]/y));
  const set = union(...(options.ignoresCase ? ranges.map(inBothCases) : ranges), ...classes);
  return isNegated ? complement(options.stopsAtNewline ? union(set, NEWLINE) : set) : set;
}

function parseMember(cursor: PatternCursor, { ignoresCase }: RegexOptions): number | CharSet {
  if (cursor.take(/\\/y)) return parseEscape(cursor, 0);
  const [, mark, name = ''] = cursor.take(/\[([:.=])(.*?)\1\]/suy) ?? [];
  if (mark === ':') {
    const set = classSet(ignoresCase && (name === 'upper' || name === 'lower') ? 'alpha' : name);
    if (!set) throw invalidRegex('invalid character class');
    return set;
  }
  if (mark) {
    if ([...name].length !== 1) throw unsupported(`the collating element "${name}"`);
    const code = name.codePointAt(0) ?? 0;
    return mark === '.' ? code : ignoresCase ? inBothCases(single(code)) : single(code);
  }
  const code = cursor.peek(/\[[:.=]/y) ? undefined : cursor.takeCodePoint();
  if (code === undefined) throw invalidRegex('brackets [] not balanced');
  return code;
}
