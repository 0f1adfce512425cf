import { overlap, union, type CharSet } from './char-set.js';
import {
  canBeEmpty,
  childrenOf,
  edgeSet,
  optionalCaptures,
  sequenceOf,
  type Preference,
  type RegexNode,
} from './regex-node.js';

/** Comparing each pair of more would take too long. */
const MAX_BRANCHES = 300;

/**
 * Where a text matches in several ways, RE2 takes the first that it comes to and PostgreSQL the longest. This tells
 * whether they are sure to find the same match and the same captures.
 */
export function makesSameChoices(root: RegexNode): boolean {
  const leaves = leavesOf(root);
  if (leaves.every((leaf) => isFlat(leaf, 'shortest'))) return true;
  // An unambiguous start offers its ends from the longest down, just as a greedy character does.
  const start = leaves.slice(0, leaves.findLastIndex((leaf) => !isFlat(leaf, 'longest')) + 1);
  return isUnambiguous(sequenceOf(start), []);
}

/**
 * Where only single characters repeat, and all with one preference, the later (or earlier) ends of two ways to match
 * make a way too. So one way is best by both rules.
 */
function isFlat(leaf: RegexNode, preference: Preference): boolean {
  if (leaf.kind !== 'repeat') return leaf.kind !== 'choice';
  return leaf.body.kind === 'set' && (leaf.prefers ?? preference) === preference;
}

/** The text decides every choice, and going on is always tried before stopping. `next` may follow the node. */
function isUnambiguous(node: RegexNode, next: CharSet): boolean {
  if (node.kind === 'repeat') {
    const { body, min, max, prefers } = node;
    if (prefers === 'shortest' || canBeEmpty(body) || (min < max && overlap(edgeSet(body), next)))
      return false;
    // RE2 keeps a capture from an earlier round.
    if (max > 1 && optionalCaptures(body).length > 0) return false;
    return isUnambiguous(body, max > 1 ? union(next, edgeSet(body)) : next);
  }
  if (node.kind === 'choice') {
    const { items } = node;
    if (items.length > MAX_BRANCHES || items.some(canBeEmpty)) return false;
    const beginnings = items.map(beginningOf);
    const differ = (a: CharSet[], b: CharSet[]): boolean =>
      a.some((set, at) => b[at] && !overlap(set, b[at]));
    return (
      beginnings.every((a, index) => beginnings.slice(0, index).every((b) => differ(a, b))) &&
      items.every((item) => isUnambiguous(item, next))
    );
  }
  let following = next;
  return childrenOf(node)
    .toReversed()
    .every((item) => {
      const isSure = isUnambiguous(item, following);
      following = canBeEmpty(item) ? union(following, edgeSet(item)) : edgeSet(item);
      return isSure;
    });
}

/** The sets that the first few characters of every match are in. */
function beginningOf(node: RegexNode): CharSet[] {
  const leaves = leavesOf(node);
  const end = leaves.findIndex(({ kind }) => kind !== 'set');
  return end === 0
    ? [edgeSet(node)]
    : leaves.slice(0, end < 0 ? undefined : end).map((leaf) => edgeSet(leaf));
}

function leavesOf(node: RegexNode): readonly RegexNode[] {
  return node.kind === 'sequence' || node.kind === 'capture' ? childrenOf(node).flatMap(leavesOf) : [node];
}
