import { unsupported } from '../../../../errors/sluice-error.js';
import { present } from '../../../ast.js';
import { regexOf } from '../../strings/regex/regex-callbacks.js';
import { Subject } from '../../strings/regex/subject.js';
import { isContainer, jsonKind, unquoted } from '../json-text.js';
import { jsonbOrder } from '../read-json.js';
import { operandsOf, unlessUnsuited, type Sequence, type Test } from './evaluation.js';

const ORDERS: Record<string, (order: number) => boolean> = {
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export const PATH_COMPARISONS = Object.keys(ORDERS);

export function comparing(symbol: string, left: Sequence, right: Sequence): Test {
  const holds = present(ORDERS[symbol]);
  return forSomePair(left, right, (a, b) => {
    if (jsonKind(a) !== jsonKind(b)) return a === 'null' || b === 'null' ? holds(NaN) : null;
    const [x, y] = [jsonbOrder(a), jsonbOrder(b)];
    return isContainer(a) ? null : holds(x < y ? -1 : Number(x > y));
  });
}

export function startingWith(left: Sequence, right: Sequence): Test {
  return forSomePair(left, right, (a, b) =>
    jsonKind(a) === 'string' && jsonKind(b) === 'string' ? unquoted(a).startsWith(unquoted(b)) : null,
  );
}

export function matching(left: Sequence, pattern: string, flags: string): Test {
  if (/[^ismq]/.test(flags)) throw unsupported(`the flags "${flags}" of like_regex`);
  const newlines = flags.includes('s') ? (flags.includes('m') ? 'w' : 's') : flags.includes('m') ? 'n' : 'p';
  const { root } = regexOf(
    pattern,
    (flags.includes('i') ? 'i' : '') + (flags.includes('q') ? 'q' : newlines),
  );
  return forSomePair(
    left,
    () => ['null'],
    (json) =>
      jsonKind(json) === 'string' ? new Subject(unquoted(json)).reachAnywhere(root, -1).length > 0 : null,
  );
}

/** `decisive` is true for OR and false for AND. */
export function connecting(decisive: boolean, left: Test, right: Test): Test {
  return (place) => {
    const first = left(place);
    if (first === decisive) return first;
    const second = right(place);
    return second === !decisive ? first : second;
  };
}

/** In strict mode one pair that cannot be compared spoils the result, and in lax mode one that holds saves it. */
function forSomePair(left: Sequence, right: Sequence, test: (a: string, b: string) => boolean | null): Test {
  return (place) =>
    unlessUnsuited(() => {
      const [lefts, rights] = [operandsOf(left, place), operandsOf(right, place)];
      const results = new Set(lefts.flatMap((a) => rights.map((b) => test(a, b))));
      if (results.has(true) && place.isLax) return true;
      return results.has(null) ? null : results.has(true);
    });
}
