import type { ByteText } from '../byte-text.js';
import { matcherOf } from '../match/matcher-of.js';
import type { Match } from '../match/matcher.js';
import type { Term } from '../query/query.js';
import type { Readings } from '../readings.js';
import { BLOCK_BYTES, LONGEST_HIT, NO_DISTANCE, type Search } from './source.js';

const PRIMITIVE_REACH = 1024;
const REGEX_REACH = 64 * 1024;

/** Searches block by block, each with a margin on both sides that grows when a hit reaches its edge. */
export function rawSearch(term: Term, readings: Readings): Search {
  if (term.operator !== 'CONTAINS') throw new Error(`RAW_TEXT permits only CONTAINS, not ${term.operator}`);
  const matcher = matcherOf(term, readings);
  const { surrounding, distance: limit } = term.options;
  const reach = term.expression.kind === 'PCRE2' ? REGEX_REACH : PRIMITIVE_REACH;

  return function* (source) {
    let margin = reach + (surrounding === 'line' ? 0 : surrounding);
    let position = 0;
    let resume = 0;
    while (position < source.size) {
      const base = Math.max(0, position - margin);
      let blockEnd = position + BLOCK_BYTES;
      const stored = source.read(base, blockEnd + margin - base);
      const text = matcher.fold?.(stored) ?? stored;
      const next = (): Match | undefined => matcher.find(text, Math.max(resume - base, base > 0 ? 1 : 0));
      for (let match = next(); match !== undefined && base + match.start < blockEnd; match = next()) {
        if (base + match.start < position || match.start === match.end) {
          resume = base + match.resume;
          continue;
        }
        const [start, end] = surround(stored, match, surrounding);
        if ((start === 0 && base > 0) || (end === text.length && base + end < source.size)) {
          if (margin > LONGEST_HIT) throw new Error(`a hit is longer than ${LONGEST_HIT} bytes`);
          margin *= 4;
          blockEnd = base + match.start;
          break;
        }
        resume = base + (surrounding === 'line' ? end + 1 : match.resume);
        const distance = limit > 0 ? (match.distance ?? NO_DISTANCE) : NO_DISTANCE;
        yield { offset: base + start, data: stored.slice(start, end), distance };
      }
      position = Math.max(blockEnd, resume);
    }
  };
}

function surround(text: ByteText, { start, end }: Match, surrounding: number | 'line'): [number, number] {
  if (surrounding !== 'line')
    return [Math.max(0, start - surrounding), Math.min(text.length, end + surrounding)];
  const lineEnd = text.indexOf('\n', end - 1);
  return [start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1, lineEnd < 0 ? text.length : lineEnd];
}
