import type { Addressed } from '../client/message.js';

type Reader<Item> = AsyncGenerator<readonly Item[], void>;

/** Makes one ascending run of several. A message that is in more than one comes once. */
export async function* mergeBySequence<Item extends Addressed>(
  readers: readonly Reader<Item>[],
): Reader<Item> {
  if (readers.length === 1 && readers[0]) return yield* readers[0];
  const waiting = new Map<Reader<Item>, readonly Item[]>(readers.map((reader) => [reader, []]));
  const refill = async (reader: Reader<Item>): Promise<void> => {
    while (waiting.get(reader)?.length === 0) {
      const { done, value } = await reader.next();
      if (done) waiting.delete(reader);
      else waiting.set(reader, value);
    }
  };
  try {
    for (;;) {
      await Promise.all(readers.map(refill));
      if (waiting.size === 0) return;
      // No reader can still bring anything up to here.
      const settled = Math.min(...[...waiting.values()].map((messages) => messages.at(-1)?.sequence ?? 0));
      const ready = [...waiting.values()].flatMap((messages) =>
        messages.filter(({ sequence }) => sequence <= settled),
      );
      for (const [reader, messages] of waiting)
        waiting.set(
          reader,
          messages.filter(({ sequence }) => sequence > settled),
        );
      ready.sort((a, b) => a.sequence - b.sequence);
      yield ready.filter(({ sequence }, index) => sequence !== ready[index - 1]?.sequence);
    }
  } finally {
    await Promise.allSettled(readers.map((reader) => reader.return()));
  }
}
