import { spend } from './budget.js';
import { contains, wordSet } from './char-set.js';
import type { Anchor, RegexNode, Repeat } from './regex-node.js';

export type Places = ReadonlySet<number>;

/** Forwards or backwards. */
export type Direction = 1 | -1;

/**
 * A text that is being matched. Whole sets of places move through a pattern at once, so nothing backtracks. Places
 * count code points.
 */
export class Subject {
  readonly length: number;
  private readonly codes: readonly number[];
  private readonly looks = new Map<RegexNode, Places>();

  constructor(text: string) {
    spend(text.length);
    this.codes = Array.from(text, (character) => character.codePointAt(0) ?? 0);
    this.length = this.codes.length;
  }

  slice(start: number, end = this.length): string {
    return this.codes.slice(start, end).reduce((text, code) => text + String.fromCodePoint(code), '');
  }

  /** The places where a match of the node ends, or backwards where one starts, wherever its other end is. */
  reachAnywhere(node: RegexNode, direction: Direction): Places {
    return this.reach(node, new Set(this.codes.keys()).add(this.length), direction);
  }

  /** The places that a match of the node leads to. */
  reach(node: RegexNode, from: Places, direction: Direction): Places {
    if (from.size === 0) return from;
    spend(from.size + 1);
    switch (node.kind) {
      case 'set': {
        const next = new Set<number>();
        for (const place of from) {
          if (contains(node.set, this.codes[direction > 0 ? place : place - 1] ?? -1))
            next.add(place + direction);
        }
        return next;
      }
      case 'anchor':
        return new Set([...from].filter((place) => this.isAt(node.anchor, place)));
      case 'look': {
        const seen = this.looks.get(node) ?? this.reachAnywhere(node.body, node.isAhead ? -1 : 1);
        this.looks.set(node, seen);
        return new Set([...from].filter((place) => seen.has(place) !== node.isNegated));
      }
      case 'capture':
        return this.reach(node.body, from, direction);
      case 'choice':
        return new Set(node.items.flatMap((item) => [...this.reach(item, from, direction)]));
      case 'sequence': {
        const step = (places: Places, item: RegexNode): Places => this.reach(item, places, direction);
        spend(node.items.length >> 3);
        return direction > 0 ? node.items.reduce(step, from) : node.items.reduceRight(step, from);
      }
      case 'repeat':
        return this.repeat(node, from, direction);
    }
  }

  private repeat({ body, min, max }: Repeat, from: Places, direction: Direction): Places {
    let frontier = from;
    for (let count = 0; count < min && frontier.size > 0; count++)
      frontier = this.reach(body, frontier, direction);
    const reached = new Set(frontier);
    for (let count = min; count < max && frontier.size > 0; count++) {
      const fresh = new Set<number>();
      for (const place of this.reach(body, frontier, direction)) if (!reached.has(place)) fresh.add(place);
      for (const place of fresh) reached.add(place);
      frontier = fresh;
    }
    return reached;
  }

  private isAt(anchor: Anchor, place: number): boolean {
    const [before = -1, after = -1] = [this.codes[place - 1], this.codes[place]];
    if (anchor === 'start' || anchor === 'lineStart')
      return before < 0 || (anchor === 'lineStart' && before === 10);
    if (anchor === 'end' || anchor === 'lineEnd') return after < 0 || (anchor === 'lineEnd' && after === 10);
    const [wasWord, isWord] = [contains(wordSet(), before), contains(wordSet(), after)];
    if (anchor === 'noBoundary') return wasWord === isWord;
    return wasWord !== isWord && (anchor === 'boundary' || isWord === (anchor === 'wordStart'));
  }
}
