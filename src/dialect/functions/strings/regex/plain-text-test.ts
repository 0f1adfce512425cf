import { quoteText } from '../../../../duckdb-sql/quote.js';
import { childrenOf, type Anchor, type RegexNode } from './regex-node.js';

/** For a pattern that is only text, perhaps anchored, the same test in a form that a source can take over. */
export function plainTextTest(subject: string, root: RegexNode): string | undefined {
  if (root.kind !== 'sequence') return undefined;
  const items = childrenOf(root);
  const [atStart, atEnd] = [isAnchor(items[0], 'start'), isAnchor(items.at(-1), 'end')];
  const characters = items.slice(Number(atStart), items.length - Number(atEnd)).map(characterOf);
  if (characters.includes(undefined)) return undefined;
  const text = quoteText(characters.join(''));
  if (atStart && atEnd) return `(${subject} = ${text})`;
  return `${atStart ? 'prefix' : atEnd ? 'suffix' : 'contains'}(${subject}, ${text})`;
}

function isAnchor(node: RegexNode | undefined, anchor: Anchor): boolean {
  return node?.kind === 'anchor' && node.anchor === anchor;
}

function characterOf(node: RegexNode): string | undefined {
  const [[first, last] = [0, 0], another] = node.kind === 'set' ? node.set : [];
  const character = String.fromCodePoint(first);
  return first === last && !another && !/[\0\p{Cs}]/u.test(character) ? character : undefined;
}
