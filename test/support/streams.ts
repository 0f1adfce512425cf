import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import type { InsertRequest } from '../../src/connectors/api/table-connector.js';

/** Asks until the answer is the expected one. */
export function eventually<Value>(ask: () => Value | Promise<Value>) {
  return expect.poll(ask, { interval: 25, timeout: 60_000 });
}

/** One batch of a stream. Each call gives what a further attempt at it adds to its request. */
export function attemptsAtBatch(number = 1): () => Pick<InsertRequest, 'commitId' | 'batch'> {
  const [commitId, time] = [randomUUID(), new Date()];
  const notes: Record<string, string> = {};
  let attempts = 0;
  const keepNote = async (name: string, text: string) => void (notes[name] = text);
  return () => ({
    commitId,
    batch: { streamId: 'test', number, time, isRepeat: attempts++ > 0, notes: { ...notes }, keepNote },
  });
}
