import type { NatsTable } from '../nats-table.js';
import { readPatterns } from '../subjects/read-patterns.js';
import type { Stream } from './stream.js';

/** Where the option `start_at` lets the table begin. */
export async function firstSequence(
  { options, subjects, registration }: NatsTable,
  stream: Stream,
): Promise<number> {
  const { start_at: start = { kind: 'first' } } = options;
  const { first, last } = stream.whole;
  switch (start.kind) {
    case 'first':
      return first;
    case 'last': {
      const messages = await Promise.all(
        readPatterns(subjects).map((pattern) => stream.lastMessage(pattern)),
      );
      return Math.max(...messages.map((message) => message?.sequence ?? 0)) || last + 1;
    }
    case 'new':
      return stream.sequenceAt(1000 * (registration?.time ?? new Date()).getTime());
    case 'sequence':
      return Math.max(first, start.sequence);
    case 'time':
      return stream.sequenceAt(start.time);
    case 'ago':
      return stream.sequenceAt(1000 * (Date.now() - start.milliseconds));
  }
}
