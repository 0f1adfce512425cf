import type { ByteText } from '../byte-text.js';
import type { Match, Matcher } from './matcher.js';
import { type Pattern, unitAt, WILDCARD } from './pattern.js';

/** Finds the pattern with at most `limit` substitutions. With none, this is the exact search. */
export function hammingMatcher({ runs, units, widthAt, fold }: Pattern, limit: number): Matcher {
  const prefix = limit === 0 ? (runs[0] ?? '') : '';

  function matchAt(text: ByteText, start: number): Match | undefined {
    let end = start;
    let distance = 0;
    for (const unit of units) {
      if (end >= text.length) return undefined;
      const width = widthAt(text, end);
      if (unit !== WILDCARD && unit !== unitAt(text, end, width) && ++distance > limit) return undefined;
      end += width;
    }
    return { start, end, resume: start + widthAt(text, start), distance };
  }

  return {
    fold,
    find(text, from) {
      for (let start = from; start + units.length <= text.length; start += widthAt(text, start)) {
        if (prefix !== '') start = text.indexOf(prefix, start);
        if (start < 0) break;
        const match = matchAt(text, start);
        if (match !== undefined) return match;
      }
      return undefined;
    },
    equals: (text) => matchAt(text, 0)?.end === text.length,
  };
}
