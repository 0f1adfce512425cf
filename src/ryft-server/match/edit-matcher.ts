import type { ByteText } from '../byte-text.js';
import type { Match, Matcher } from './matcher.js';
import { type Pattern, unitAt, WILDCARD } from './pattern.js';

/**
 * Finds the pattern within `limit` insertions, deletions and substitutions. Each start gives its closest
 * match, the longest among equals; `reduce` keeps only the closest of those that overlap.
 */
export function editMatcher({ units, widthAt, fold }: Pattern, limit: number, reduce: boolean): Matcher {
  // costs[n] is the distance from the first n units to the text read so far, capped just above the limit.
  const costs = new Int32Array(units.length + 1);
  const tooFar = limit + 1;

  function matchAt(text: ByteText, start: number, mustReachEnd: boolean): Match | undefined {
    for (let row = 0; row <= units.length; row++) costs[row] = Math.min(row, tooFar);
    let distance = tooFar;
    let bestEnd = start;
    let lowest = 0;
    for (let end = start, read = 1; end < text.length && lowest <= limit; read++) {
      const width = widthAt(text, end);
      lowest = advance(unitAt(text, end, width), read);
      end += width;
      const cost = costs[units.length] ?? tooFar;
      if (cost <= distance && (!mustReachEnd || end === text.length)) {
        distance = cost;
        bestEnd = end;
      }
    }
    return distance > limit
      ? undefined
      : { start, end: bestEnd, resume: start + widthAt(text, start), distance };
  }

  /** Takes in one unit of text and gives the lowest cost. Rows beyond the band cannot be within the limit. */
  function advance(unit: number, read: number): number {
    let diagonal = costs[0] ?? 0;
    let above = (costs[0] = Math.min(read, tooFar));
    let lowest = above;
    const lastRow = Math.min(units.length, read + limit);
    for (let row = 1; row <= lastRow; row++) {
      const wanted = units[row - 1];
      const left = costs[row] ?? 0;
      const substitution = diagonal + (wanted === unit || wanted === WILDCARD ? 0 : 1);
      above = costs[row] = Math.min(substitution, left + 1, above + 1, tooFar);
      diagonal = left;
      lowest = Math.min(lowest, above);
    }
    return lowest;
  }

  function firstBetween(text: ByteText, from: number, to: number): Match | undefined {
    for (let start = from; start < to; start += widthAt(text, start)) {
      const match = matchAt(text, start, false);
      if (match !== undefined) return match;
    }
    return undefined;
  }

  function closestOverlapping(text: ByteText, first: Match): Match {
    let best = first;
    let rival = firstBetween(text, first.resume, first.end);
    for (; rival !== undefined; rival = firstBetween(text, rival.resume, best.end)) {
      if ((rival.distance ?? 0) < (best.distance ?? 0)) best = rival;
    }
    return { ...best, resume: best.end };
  }

  return {
    fold,
    find(text, from) {
      if (text === '' && from === 0 && units.length <= limit) {
        return { start: 0, end: 0, resume: 1, distance: units.length };
      }
      const first = firstBetween(text, from, text.length);
      return first !== undefined && reduce ? closestOverlapping(text, first) : first;
    },
    equals: (text) => (text === '' ? units.length <= limit : matchAt(text, 0, true) !== undefined),
  };
}
