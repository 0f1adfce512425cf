import { complement, overlap, wordSet, type CharSet } from './char-set.js';
import {
  canBeEmpty,
  childrenOf,
  edgeSet,
  sequenceOf,
  someNode,
  type Anchor,
  type RegexNode,
} from './regex-node.js';

/** RE2 refuses nested counts whose product is greater, and programs that are much larger. */
const MAX_COPIES = 1000;
const MAX_RANGES = 50_000;

const ANCHORS: Partial<Record<Anchor, string>> = {
  start: '^',
  end: '$',
  lineStart: '(?m:^)',
  lineEnd: '(?m:$)',
  boundary: '\\b',
  noBoundary: '\\B',
};

/** An RE2 pattern that matches the same texts, if there is one. */
export function toRe2(root: RegexNode): string | undefined {
  const plain = withPlainBoundaries(root);
  const isBeyond = (node: RegexNode): boolean =>
    node.kind === 'look' || (node.kind === 'anchor' && !ANCHORS[node.anchor]);
  return someNode(plain, isBeyond) || size(plain, 1) > MAX_RANGES ? undefined : print(plain);
}

/** RE2's word boundaries know only ASCII letters. */
export function needsAscii(root: RegexNode): boolean {
  return someNode(root, (node) => node.kind === 'anchor' && /word|boundary/i.test(node.anchor));
}

/** RE2 has no start or end of a word, but next to a letter any boundary is one. */
function withPlainBoundaries(node: RegexNode): RegexNode {
  if (node.kind === 'capture' || node.kind === 'repeat')
    return { ...node, body: withPlainBoundaries(node.body) };
  if (!('items' in node)) return node;
  const isLetter = (items: readonly RegexNode[], edge: 'first' | 'last'): boolean =>
    !canBeEmpty(sequenceOf(items)) && !overlap(edgeSet(sequenceOf(items), edge), complement(wordSet()));
  const items = node.items.map((item, index): RegexNode => {
    if (item.kind !== 'anchor') return withPlainBoundaries(item);
    const isPlain =
      (item.anchor === 'wordStart' && isLetter(node.items.slice(index), 'first')) ||
      (item.anchor === 'wordEnd' && isLetter(node.items.slice(0, index), 'last'));
    return isPlain ? { kind: 'anchor', anchor: 'boundary' } : item;
  });
  return { ...node, items };
}

function size(node: RegexNode, copies: number): number {
  if (copies > MAX_COPIES) return Infinity;
  if (node.kind === 'set') return copies * node.set.length;
  const count = node.kind === 'repeat' ? Math.max(node.max === Infinity ? node.min : node.max, 1) : 1;
  return childrenOf(node).reduce((sum, child) => sum + size(child, copies * count), copies);
}

function print(node: RegexNode): string {
  switch (node.kind) {
    case 'set':
      return printSet(node.set);
    case 'anchor':
      return ANCHORS[node.anchor] ?? '';
    case 'capture':
      return `(${print(node.body)})`;
    case 'choice':
      return `(?:${node.items.map(print).join('|')})`;
    case 'repeat': {
      const bounds = `{${node.min},${node.max === Infinity ? '' : node.max}}`;
      return `(?:${print(node.body)})${bounds}${node.prefers === 'shortest' ? '?' : ''}`;
    }
    default:
      return childrenOf(node).map(print).join('');
  }
}

function printSet(set: CharSet): string {
  if (set.length === 0) return '[^\\x{0}-\\x{10ffff}]';
  const ranges = set.map(([first, last]) => printCode(first) + (last > first ? `-${printCode(last)}` : ''));
  return set.length === 1 && set[0]?.[0] === set[0]?.[1] ? ranges.join('') : `[${ranges.join('')}]`;
}

function printCode(code: number): string {
  const character = String.fromCodePoint(code);
  return /[\p{L}\p{N} ]/u.test(character) ? character : `\\x{${code.toString(16)}}`;
}
