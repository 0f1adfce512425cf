import type { Message } from '../client/message.js';
import type { Range } from '../pushdown/ranges.js';
import { cover, matcherOf, overlap } from '../subjects/patterns.js';
import { mergeBySequence } from './merge-by-sequence.js';
import { readByConsumer } from './read-by-consumer.js';
import { readByRequests } from './read-by-requests.js';
import type { Stream } from './stream.js';

const MOST_CONSUMERS = 8;
const PULL_SIZE = 8192;

/** The messages of the range that match the patterns, in order. Nothing is consumed. */
export async function* readRange(
  stream: Stream,
  patterns: readonly string[],
  range: Range,
  pullSize = PULL_SIZE,
): AsyncGenerator<readonly Message[]> {
  if (patterns.length === 0 || range.first > range.last) return;
  const matches = matcherOf(patterns);
  const readers = stream.isConsumedByReading
    ? [readByRequests(stream, cover(patterns), range)]
    : consumerFilters(stream, patterns).map((filters) =>
        readByConsumer(stream, filters, range, Math.min(pullSize, PULL_SIZE)),
      );
  for await (const messages of mergeBySequence(readers))
    yield messages.filter(({ subject }) => matches(subject));
}

/** The filters of each consumer. One takes several only from server 2.10 on, and only if they do not overlap. */
export function consumerFilters(stream: Stream, patterns: readonly string[]): (readonly string[])[] {
  if (stream.link.isAtLeast(2, 10) && !overlap(patterns)) return [patterns];
  return patterns.length > MOST_CONSUMERS ? [[cover(patterns)]] : patterns.map((pattern) => [pattern]);
}
