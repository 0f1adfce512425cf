import type { Addressed } from '../client/message.js';
import { matcherOf } from '../subjects/patterns.js';
import type { RangeRead } from './read-range.js';
import type { Stream } from './stream.js';

const MOST_AT_ONCE = 128;
const MOST_BYTES = 4 << 20;

/**
 * Asks for the messages one by one, which needs no consumer. One request leaps to the next match, and a run of others
 * goes out at once for the sequences after it. The run grows while they find matches, and shrinks when they do not.
 */
export async function* readByRequests<Item extends Addressed>(
  stream: Stream,
  pattern: string,
  { range: { first, last }, take }: RangeRead<Item>,
): AsyncGenerator<readonly Item[], void> {
  const { bytes, messages: stored } = stream.info.state;
  const most = Math.max(1, Math.min(MOST_AT_ONCE, Math.floor((MOST_BYTES * stored) / bytes) || 1));
  const matches = matcherOf([pattern]);
  for (let next = first, length = 1; next <= last;) {
    const leader = await stream.messageFrom(next, pattern);
    if (!leader || leader.sequence > last) return;
    const run = Array.from(
      { length: Math.min(length, last - leader.sequence) },
      (_, index) => leader.sequence + 1 + index,
    );
    const found = await Promise.all(run.map((sequence) => stream.messageAt(sequence)));
    const followers = found.flatMap((message) => (message && matches(message.subject) ? message : []));
    yield [leader, ...followers].map(take);
    next = leader.sequence + run.length + 1;
    length = 4 * followers.length >= length ? Math.min(2 * length, most) : Math.ceil(length / 2);
  }
}
