import { spend } from './budget.js';

/** Ranges of code points, ends included, in order and apart. */
export type CharSet = readonly (readonly [first: number, last: number])[];

const LAST_CODE_POINT = 0x10ffff;
/** Beyond it no character has a case. */
const LAST_CASED = 0x1e943;

/** Classes are found by trying every character, a block at a time. The planes 4 to 13 are empty. */
const BLOCK_SIZE = 0x400;
const ASSIGNED_BLOCKS = Array.from(
  { length: (LAST_CODE_POINT + 1) / BLOCK_SIZE },
  (_, index) => index * BLOCK_SIZE,
).filter((start) => start < 0x40000 || start >= 0xe0000);

export const EVERYTHING: CharSet = [[0, LAST_CODE_POINT]];

/** The classes of the locale C.UTF-8. */
const ALNUM = String.raw`\p{Alphabetic}\p{Nd}`;
const SPACE = String.raw`\t-\r \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`;
const UNPRINTABLE = String.raw`\p{Cc}\p{Cn}\p{Cs}\u2028\u2029`;
const CLASSES = new Map(
  Object.entries({
    alnum: `[${ALNUM}]`,
    alpha: `(?![0-9])[${ALNUM}]`,
    ascii: '[\\0-\\x7f]',
    blank: '[ \\t]',
    cntrl: '\\p{Cc}',
    digit: '[0-9]',
    graph: `[^${UNPRINTABLE}${SPACE}]`,
    lower: '[\\p{Lowercase}ǅǈǋǲ]',
    print: `[^${UNPRINTABLE}]`,
    punct: `[^${UNPRINTABLE}${SPACE}${ALNUM}]`,
    space: `[${SPACE}]`,
    upper: '[\\p{Uppercase}\\p{Lt}]',
    word: `[${ALNUM}_]`,
    xdigit: '[0-9a-fA-F]',
  }),
);

const classSets = new Map<string, CharSet>();
let casePairs: (readonly [number, number])[] | undefined;

export function single(code: number): CharSet {
  return [[code, code]];
}

export function union(...sets: readonly CharSet[]): CharSet {
  const merged: [number, number][] = [];
  const ranges = sets.flat();
  spend(ranges.length * 4);
  for (const [first, last] of ranges.sort(([a], [b]) => a - b)) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function complement(set: CharSet): CharSet {
  spend(set.length);
  return [...set, [LAST_CODE_POINT + 1] as const]
    .map(([first], index) => [(set[index - 1]?.[1] ?? -1) + 1, first - 1] as const)
    .filter(([first, last]) => first <= last);
}

export function contains(set: CharSet, code: number): boolean {
  return overlapsRange(set, code, code);
}

export function overlap(a: CharSet, b: CharSet): boolean {
  spend(a.length);
  return a.some(([first, last]) => overlapsRange(b, first, last));
}

/** The set of `[:name:]`. */
export function classSet(name: string): CharSet | undefined {
  const source = CLASSES.get(name);
  if (source === undefined || classSets.has(name)) return classSets.get(name);
  const runs = new RegExp(`(?:${source})+`, 'gu');
  const blocks = source.includes('\\p')
    ? ASSIGNED_BLOCKS
    : ASSIGNED_BLOCKS.filter((start) => start <= 0x3000);
  const ranges = union(
    ...blocks.map((start) => {
      const block = String.fromCodePoint(
        ...Array.from({ length: BLOCK_SIZE }, (_, offset) => start + offset),
      );
      const width = block.length / BLOCK_SIZE;
      return Array.from(
        block.matchAll(runs),
        ({ 0: run, index }) => [start + index / width, start + (index + run.length) / width - 1] as const,
      );
    }),
  );
  classSets.set(name, ranges);
  return ranges;
}

export function wordSet(): CharSet {
  return classSet('word') ?? [];
}

/** With the capital and the small letter of each of its characters. */
export function inBothCases(set: CharSet): CharSet {
  const [[first, last] = [0, 0]] = set;
  if (set.length === 1 && first === last) return union(set, ...otherCases(first).map(single));
  casePairs ??= Array.from({ length: LAST_CASED + 1 }, (_, code) =>
    otherCases(code).map((other) => [code, other] as const),
  ).flat();
  spend(casePairs.length);
  return union(set, ...casePairs.filter(([code]) => contains(set, code)).map(([, other]) => single(other)));
}

function otherCases(code: number): number[] {
  const character = String.fromCodePoint(code);
  // JavaScript gives the dotted capital I a small form of two characters.
  return [character === 'İ' ? 'i' : character.toLowerCase(), character.toUpperCase()]
    .filter((other) => other !== character && [...other].length === 1)
    .map((other) => other.codePointAt(0) ?? code);
}

function overlapsRange(set: CharSet, first: number, last: number): boolean {
  let [low, high] = [0, set.length - 1];
  while (low <= high) {
    const middle = (low + high) >> 1;
    const range = set[middle] as CharSet[number];
    if (range[1] < first) low = middle + 1;
    else if (range[0] > last) high = middle - 1;
    else return true;
  }
  return false;
}
