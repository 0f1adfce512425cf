import { spend } from './budget.js';
import {
  hasCapture,
  preferenceOf,
  sequenceOf,
  someNode,
  type Preference,
  type Regex,
  type RegexNode,
  type Repeat,
} from './regex-node.js';
import type { Places, Subject } from './subject.js';

export type Span = readonly [start: number, end: number];

/** The whole match, then each capture that took part. */
export type Match = [Span, ...(Span | undefined)[]];

const knownParts = new WeakMap<readonly RegexNode[], readonly RegexNode[]>();

/**
 * The matches in turn, by PostgreSQL's rules: each is the longest (or the shortest) that starts leftmost, and only then
 * is it divided among the captures.
 */
export function* findMatches({ root, captures }: Regex, subject: Subject, from = 0): Generator<Match> {
  const preference = preferenceOf(root);
  let earliest = from;
  for (const start of subject.reachAnywhere(root, -1).toReversed()) {
    if (start < earliest) continue;
    const end = best(subject.reach(root, [start], 1), preference);
    const match: Match = [[start, end], ...Array<undefined>(captures)];
    divide(root, [start, end], { subject, match });
    yield match;
    earliest = end;
  }
}

interface Work {
  readonly subject: Subject;
  readonly match: Match;
}

function divide(node: RegexNode, span: Span, work: Work): void {
  if (!hasCapture(node)) return;
  if (node.kind === 'capture') {
    work.match[node.number] = span;
    divide(node.body, span, work);
  } else if (node.kind === 'choice') {
    const taken = node.items.find((item) => spans(item, span, work));
    if (taken) divide(taken, span, work);
  } else if (node.kind === 'sequence') divideSequence(partsOf(node.items), span, work);
  else if (node.kind === 'repeat' && node.max > 0) divideRepeat(node, span, work);
}

/** From the left, each part takes as much (or as little) as leaves a match for the rest. */
function divideSequence(parts: readonly RegexNode[], [first, last]: Span, work: Work): void {
  const restStarts: Places[] = [[last]];
  for (const part of parts.slice(1).reverse())
    restStarts.push(work.subject.reach(part, restStarts.at(-1) as Places, -1));
  let start = first;
  for (const part of parts) {
    const allowed = restStarts.pop() as Places;
    const end = best(endsAmong(part, start, allowed, work), preferenceOf(part));
    divide(part, [start, end], work);
    start = end;
  }
}

/** Neighbours without captures count as one part, as long as their preferences agree. */
function partsOf(items: readonly RegexNode[]): readonly RegexNode[] {
  const known = knownParts.get(items);
  if (known) return known;
  const parts: RegexNode[] = [];
  let run: RegexNode[] = [];
  let preferences = new Set<Preference>();
  for (const item of items) {
    for (const wanted of ['longest', 'shortest'] as const) {
      if (someNode(item, (node) => preferenceOf(node) === wanted)) preferences.add(wanted);
    }
    if (hasCapture(item) || preferences.size > 1) {
      parts.push(sequenceOf(run), item);
      [run, preferences] = [[], new Set()];
    } else run.push(item);
  }
  knownParts.set(items, parts.concat(sequenceOf(run)));
  return partsOf(items);
}

/** Only the last round sets the captures. */
function divideRepeat(node: Repeat, [first, last]: Span, work: Work): void {
  const { body, min, max } = node;
  if (min > 0) {
    const lastStarts = work.subject.reach(body, [last], -1);
    const earlier = endsAmong({ ...node, min: min - 1, max: max - 1 }, first, lastStarts, work);
    return divide(body, [best(earlier, preferenceOf(node)), last], work);
  }
  const preference = preferenceOf(body);
  if (first === last) {
    if (preference !== 'shortest' && spans(body, [first, last], work)) divide(body, [first, last], work);
    return;
  }
  let allowed: Places | undefined;
  for (let start = first, left = max - 1; ; left--) {
    if (!allowed || left < Infinity) allowed = work.subject.reach({ ...node, max: left }, [last], -1);
    const end = best(
      endsAmong(body, start, allowed, work).filter((place) => place > start),
      preference,
    );
    if (end === last) return divide(body, [start, end], work);
    start = end;
  }
}

function endsAmong(node: RegexNode, start: number, allowed: Places, { subject }: Work): Places {
  spend(allowed.length);
  // Those that are allowed were found backwards, so the nearest comes last.
  let index = allowed.length - 1;
  return subject.reach(node, [start], 1).filter((place) => {
    while (index > 0 && (allowed[index] as number) < place) index--;
    return allowed[index] === place;
  });
}

function spans(node: RegexNode, [start, end]: Span, { subject }: Work): boolean {
  return subject.reach(node, [start], 1).includes(end);
}

function best(ends: Places, preference: Preference | undefined): number {
  return ends.at(preference === 'shortest' ? 0 : -1) as number;
}
