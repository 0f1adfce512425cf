import type { Addressed, Take } from '../client/message.js';
import type { Range } from '../pushdown/ranges.js';
import { cover, matcherOf, overlap } from '../subjects/patterns.js';
import { mergeBySequence } from './merge-by-sequence.js';
import { readByConsumer } from './read-by-consumer.js';
import { readByRequests } from './read-by-requests.js';
import type { Stream } from './stream.js';

const MOST_CONSUMERS = 8;

export interface RangeRead<Item extends Addressed> {
  readonly range: Range;
  readonly take: Take<Item>;
  /** The reader may stop after this many, so no more are fetched at a time. */
  readonly enough?: number;
}

/** The messages of the range that match the patterns, in order. Nothing is consumed. */
export async function* readRange<Item extends Addressed>(
  stream: Stream,
  patterns: readonly string[],
  read: RangeRead<Item>,
): AsyncGenerator<readonly Item[]> {
  if (patterns.length === 0 || read.range.first > read.range.last) return;
  const matches = matcherOf(patterns);
  const readers = stream.isConsumedByReading
    ? [readByRequests(stream, cover(patterns), read)]
    : consumerFilters(stream, patterns).map((filters) => readByConsumer(stream, filters, read));
  for await (const items of mergeBySequence(readers)) yield items.filter(({ subject }) => matches(subject));
}

/** The filters of each consumer. One takes several only from server 2.10 on, and only if they do not overlap. */
export function consumerFilters(stream: Stream, patterns: readonly string[]): (readonly string[])[] {
  if (stream.link.isAtLeast(2, 10) && !overlap(patterns)) return [patterns];
  return patterns.length > MOST_CONSUMERS ? [[cover(patterns)]] : patterns.map((pattern) => [pattern]);
}
