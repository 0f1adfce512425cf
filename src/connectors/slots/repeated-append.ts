import type { Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile, StreamBatch } from '../api/table-connector.js';
import { digest } from '../api/digest.js';

/*
 * A table's one file has no name that could tell which batches it holds. So a batch notes what the file is about to
 * become, and its repeat looks whether the file begins so.
 */

const NOTE = 'file';

export async function noteAppend(batch: StreamBatch, content: EncodedFile): Promise<void> {
  await batch.keepNote(NOTE, `${content.size} ${await digest(content.open())}`);
}

export async function isAppended(batch: StreamBatch, store: SlotStore, file: Slot): Promise<boolean> {
  const [size, expected] = batch.notes[NOTE]?.split(' ') ?? [];
  return size !== undefined && (await digest(firstBytes(store.fetch(file), Number(size)))) === expected;
}

/** Reads on to the end, as only then does a store tell whether the bytes were cut short. */
async function* firstBytes(bytes: AsyncIterable<Uint8Array>, count: number): AsyncGenerator<Uint8Array> {
  let left = count;
  for await (const chunk of bytes) {
    if (left > 0) yield chunk.subarray(0, left);
    left -= chunk.length;
  }
}
