import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import type { SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';

/** `putIfAbsent` for a store that can give a file a further or a new name, and in the same step refuse one that is taken. */
export async function putByLink(
  store: Required<Pick<SlotStore, 'put' | 'remove'>>,
  name: string,
  content: EncodedFile,
  link: (hidden: string) => Promise<boolean>,
): Promise<boolean> {
  const hidden = posix.join(posix.dirname(name), `.${randomUUID()}.tmp`);
  try {
    await store.put(hidden, content);
    return await link(hidden);
  } finally {
    // The outcome is settled, and readers pass over a hidden file.
    await store.remove(hidden).catch(() => undefined);
  }
}
