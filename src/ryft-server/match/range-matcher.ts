import type { ByteText } from '../byte-text.js';
import { MIRRORED } from '../query/parse-range.js';
import type { Comparator, Range } from '../query/query.js';
import type { Match, Matcher } from './matcher.js';

/** A kind of ordered value that can be picked out of text. */
export interface ValueSyntax<Value> {
  /** Finds candidates; it has the `g` flag. */
  readonly token: RegExp;
  /** The value of a candidate, or nothing if it is not one after all. */
  read(token: RegExpExecArray): Value | undefined;
  /** The value of a bound in the query, or nothing if it is malformed. */
  readBound(text: string): Value | undefined;
  compare(left: Value, right: Value): number;
}

const HOLDS: Readonly<Record<Comparator, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export function rangeMatcher<Value>(
  syntax: ValueSyntax<Value>,
  { left, placeholder, right }: Range,
): Matcher {
  const bounds = left === undefined ? [right] : [{ ...left, comparator: MIRRORED[left.comparator] }, right];
  const tests = bounds.map(({ comparator, value: text }) => {
    const bound = syntax.readBound(text);
    if (bound === undefined) throw new Error(`"${text}" is not a valid value for ${placeholder}`);
    return (value: Value): boolean => HOLDS[comparator](syntax.compare(value, bound));
  });

  function find(text: ByteText, from: number): Match | undefined {
    const { token } = syntax;
    token.lastIndex = from;
    for (let found = token.exec(text); found !== null; found = token.exec(text)) {
      const value = syntax.read(found);
      if (value !== undefined && tests.every((test) => test(value))) {
        return { start: found.index, end: token.lastIndex, resume: token.lastIndex };
      }
    }
    return undefined;
  }

  return {
    find,
    equals(text) {
      const match = find(text, 0);
      return match?.start === 0 && match.end === text.length;
    },
  };
}
