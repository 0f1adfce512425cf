import { spend } from './budget.js';
import { union, type CharSet } from './char-set.js';

export type Preference = 'longest' | 'shortest';

export type Anchor =
  'start' | 'end' | 'lineStart' | 'lineEnd' | 'wordStart' | 'wordEnd' | 'boundary' | 'noBoundary';

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  /** `{3}` has none of its own. */
  readonly prefers?: Preference;
}

export type RegexNode =
  | { readonly kind: 'set'; readonly set: CharSet }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | {
      readonly kind: 'look';
      readonly body: RegexNode;
      readonly isAhead: boolean;
      readonly isNegated: boolean;
    }
  | { readonly kind: 'capture'; readonly body: RegexNode; readonly number: number }
  | { readonly kind: 'sequence'; readonly items: readonly RegexNode[] }
  | { readonly kind: 'choice'; readonly items: readonly RegexNode[] }
  | Repeat;

export interface Regex {
  readonly root: RegexNode;
  readonly captures: number;
}

/** What a lookahead or lookbehind holds is no part of the match, and is left out. */
export function childrenOf(node: RegexNode): readonly RegexNode[] {
  spend('items' in node ? node.items.length : 0);
  if ('items' in node) return node.items;
  return node.kind === 'capture' || node.kind === 'repeat' ? [node.body] : [];
}

export function someNode(node: RegexNode, test: (node: RegexNode) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => someNode(child, test));
}

export function hasCapture(node: RegexNode): boolean {
  return someNode(node, ({ kind }) => kind === 'capture');
}

/** The numbers of the captures that a match may leave unset. */
export function optionalCaptures(node: RegexNode, isOptional = false): number[] {
  const isSkippable = isOptional || node.kind === 'choice' || (node.kind === 'repeat' && node.min === 0);
  const inner = childrenOf(node).flatMap((child) => optionalCaptures(child, isSkippable));
  return node.kind === 'capture' && isOptional ? [node.number, ...inner] : inner;
}

/** In PostgreSQL the first part that has a preference decides for the whole. */
export function preferenceOf(node: RegexNode): Preference | undefined {
  if (node.kind === 'choice') return 'longest';
  if (node.kind === 'repeat' && node.max === 0) return undefined;
  if (node.kind === 'repeat' && node.prefers) return node.prefers;
  return childrenOf(node).map(preferenceOf).find(Boolean);
}

export function canBeEmpty(node: RegexNode): boolean {
  if (node.kind === 'set') return false;
  if (node.kind === 'choice') return node.items.some(canBeEmpty);
  return (node.kind === 'repeat' && node.min === 0) || childrenOf(node).every(canBeEmpty);
}

/** The characters that a match can start with, or end with. */
export function edgeSet(node: RegexNode, edge: 'first' | 'last' = 'first'): CharSet {
  if (node.kind === 'set') return node.set;
  const children = edge === 'first' ? childrenOf(node) : childrenOf(node).toReversed();
  const solid = node.kind === 'sequence' ? children.findIndex((child) => !canBeEmpty(child)) : -1;
  return union(...children.slice(0, solid < 0 ? undefined : solid + 1).map((child) => edgeSet(child, edge)));
}

export function sequenceOf(items: readonly RegexNode[]): RegexNode {
  return { kind: 'sequence', items };
}
