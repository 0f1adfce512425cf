import { unsupported } from '../../../../errors/sluice-error.js';
import { elementsOf, isContainer, jsonKind, membersOf } from '../json-text.js';
import { PathState, onlyNumber, unwrapped, type Place, type Sequence, type Test } from './evaluation.js';
import { ofNumber } from './path-arithmetic.js';

/** What one step of a path makes of each item. */
export type Accessor = (json: string, place: Place) => Iterable<string>;

/** Where an item lacks the structure that a step needs: nothing, or an error with this SQLSTATE. */
export type Mismatch = (code: string, message: string) => [];

export function member(key: string, mismatch: Mismatch): Accessor {
  return eachUnwrapped((json) => {
    const found = jsonKind(json) === 'object' ? membersOf(json).find(([name]) => name === key) : undefined;
    return found
      ? [found[1]]
      : mismatch(PathState.memberNotFound, `JSON value does not contain key "${key}"`);
  });
}

export function allMembers(mismatch: Mismatch): Accessor {
  return eachUnwrapped((json) =>
    jsonKind(json) === 'object'
      ? childrenOf(json)
      : mismatch(PathState.objectNotFound, 'jsonpath accessor .* needs an object'),
  );
}

/** Without `ranges`, all of the items. */
export function items(
  ranges: readonly (readonly [Sequence, Sequence])[] | undefined,
  mismatch: Mismatch,
): Accessor {
  return function* (json, place) {
    const isArray = jsonKind(json) === 'array';
    if (!isArray && !place.isLax)
      return yield* mismatch(PathState.arrayNotFound, 'jsonpath array accessor needs an array');
    const all = isArray ? elementsOf(json) : [json];
    if (!ranges) return yield* all;
    const position = (bound: Sequence): number =>
      Math.trunc(
        Number(
          onlyNumber(
            [...bound({ ...place, last: all.length - 1 })],
            PathState.invalidSubscript,
            'jsonpath array subscript',
          ),
        ),
      );
    for (const range of ranges) {
      const [from, to] = [position(range[0]), position(range[1])];
      if (from < 0 || from > to || to >= all.length)
        mismatch(PathState.invalidSubscript, 'jsonpath array subscript is out of bounds');
      yield* all.slice(Math.max(from, 0), Math.max(to + 1, 0));
    }
  };
}

/** `.**`: the values from `least` to `most` levels down. */
export function descendantValues(least: number, most: number): Accessor {
  return function* descend(json: string, place: Place, level = 0): Iterable<string> {
    if (level >= least) yield json;
    if (level < most) for (const child of childrenOf(json)) yield* descend(child, place, level + 1);
  };
}

export function filtering(test: Test): Accessor {
  return eachUnwrapped((json, place) => (test({ ...place, current: json }) ? [json] : []));
}

export function method(name: string, mismatch: Mismatch): Accessor {
  if (name === 'type') return (json) => [`"${jsonKind(json)}"`];
  if (['abs', 'floor', 'ceiling'].includes(name)) return eachUnwrapped((json) => [ofNumber(name, json)]);
  if (name !== 'size') throw unsupported(`the method .${name}() in a JSON path`);
  return (json, { isLax }) => {
    if (jsonKind(json) === 'array') return [String(elementsOf(json).length)];
    return isLax ? ['1'] : mismatch(PathState.arrayNotFound, 'jsonpath method .size() needs an array');
  };
}

function eachUnwrapped(accessor: Accessor): Accessor {
  return function* (json, place) {
    for (const item of unwrapped(json, place)) yield* accessor(item, place);
  };
}

function childrenOf(json: string): string[] {
  if (!isContainer(json)) return [];
  return jsonKind(json) === 'array' ? elementsOf(json) : membersOf(json).map(([, value]) => value);
}
