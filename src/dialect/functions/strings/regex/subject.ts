import { spend } from './budget.js';
import { contains, wordSet, type CharSet } from './char-set.js';
import type { Anchor, RegexNode, Repeat } from './regex-node.js';

/** Each once, in the order of the direction of travel. */
export type Places = readonly number[];

/** Forwards or backwards. */
type Direction = 1 | -1;

/** What a call and a member of a `Set` cost, in tests of one character. */
const OVERHEAD = 8;

/**
 * A text that is being matched. Whole sets of places move through a pattern at once, so nothing backtracks. Places
 * count code points.
 */
export class Subject {
  readonly length: number;
  private readonly codes: number[] = [];
  /** Where in the string each place is. */
  private readonly offsets = [0];
  private readonly looks = new Map<RegexNode, ReadonlySet<number>>();

  constructor(private readonly text: string) {
    spend(text.length);
    for (let offset = 0; offset < text.length; this.offsets.push(offset)) {
      const code = text.codePointAt(offset) ?? 0;
      this.codes.push(code);
      offset += code > 0xffff ? 2 : 1;
    }
    this.length = this.codes.length;
  }

  slice(start: number, end = this.length): string {
    return this.text.slice(this.offsets[start], this.offsets[end]);
  }

  /** The places where a match of the node ends, or backwards where one starts, wherever its other end is. */
  reachAnywhere(node: RegexNode, direction: Direction): Places {
    const all = this.offsets.map((_, place) => (direction > 0 ? place : this.length - place));
    return this.reach(node, all, direction);
  }

  /** The places that a match of the node leads to. */
  reach(node: RegexNode, from: Places, direction: Direction): Places {
    spend(from.length + OVERHEAD);
    if (from.length === 0) return from;
    switch (node.kind) {
      case 'set':
        return from
          .filter((place) => this.faces(node.set, place, direction))
          .map((place) => place + direction);
      case 'anchor':
        return from.filter((place) => this.isAt(node.anchor, place));
      case 'look': {
        const seen = this.looks.get(node) ?? new Set(this.reachAnywhere(node.body, node.isAhead ? -1 : 1));
        this.looks.set(node, seen);
        return from.filter((place) => seen.has(place) !== node.isNegated);
      }
      case 'capture':
        return this.reach(node.body, from, direction);
      case 'choice':
        return ordered(new Set(node.items.flatMap((item) => this.reach(item, from, direction))), direction);
      case 'sequence': {
        const step = (places: Places, item: RegexNode): Places => this.reach(item, places, direction);
        return direction > 0 ? node.items.reduce(step, from) : node.items.reduceRight(step, from);
      }
      case 'repeat':
        return this.repeat(node, from, direction);
    }
  }

  private repeat({ body, min, max }: Repeat, from: Places, direction: Direction): Places {
    let frontier = from;
    for (let count = 0; count < min && frontier.length > 0; count++)
      frontier = this.reach(body, frontier, direction);
    if (body.kind === 'set') return this.sweep(body.set, max - min, frontier, direction);
    const reached = new Set(frontier);
    for (let count = min; count < max && frontier.length > 0; count++) {
      frontier = this.reach(body, frontier, direction).filter((place) => !reached.has(place));
      for (const place of frontier) reached.add(place);
    }
    return ordered(reached, direction);
  }

  /** Up to `most` characters of a set, in one pass. */
  private sweep(set: CharSet, most: number, from: Places, direction: Direction): Places {
    const reached: number[] = [];
    let place = -direction * Infinity;
    for (const start of from) {
      if ((start - place) * direction > 0) reached.push((place = start));
      while (Math.abs(place - start) < most && this.faces(set, place, direction))
        reached.push((place += direction));
    }
    spend(reached.length * 2);
    return reached;
  }

  private faces(set: CharSet, place: number, direction: Direction): boolean {
    const index = direction > 0 ? place : place - 1;
    return index >= 0 && index < this.length && contains(set, this.codes[index] as number);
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

function ordered(places: ReadonlySet<number>, direction: Direction): Places {
  spend(places.size * OVERHEAD);
  return [...places].sort((a, b) => (a - b) * direction);
}
