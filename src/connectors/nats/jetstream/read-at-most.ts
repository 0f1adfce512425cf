import { sizeOf, type Message } from '../client/message.js';

/** What one batch may hold in memory. */
const MOST_BYTES = 32 << 20;

/** The first messages, up to a number and a size. They are `isAll` if no more came. */
export async function readAtMost(
  source: AsyncIterable<readonly Message[]>,
  count: number,
): Promise<{ messages: Message[]; isAll: boolean }> {
  const messages: Message[] = [];
  let bytes = 0;
  for await (const chunk of source) {
    for (const message of chunk.slice(0, count - messages.length)) {
      messages.push(message);
      bytes += sizeOf(message);
    }
    if (messages.length === count || bytes >= MOST_BYTES) return { messages, isAll: false };
  }
  return { messages, isAll: true };
}
