import { posix } from 'node:path';
import { SluiceError } from '../../errors/sluice-error.js';
import { withRetries } from '../../errors/with-retries.js';
import type { SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';

export interface Upload {
  readonly name: string;
  readonly content: EncodedFile;
}

type WritableStore = Required<SlotStore>;

export function isWritable(store: SlotStore): store is WritableStore {
  return store.put !== undefined && store.rename !== undefined && store.remove !== undefined;
}

/**
 * Uploads all files under hidden names and only then renames them, so that no reader sees half of one. The `replaced`
 * files go last, so that a write that fails leaves them as they were.
 */
export async function publish(
  store: WritableStore,
  uploads: readonly Upload[],
  replaced: readonly string[],
  commitId: string,
  signal: AbortSignal,
): Promise<void> {
  const hidden = (name: string): string => posix.join(posix.dirname(name), `.${commitId}.tmp`);
  const made = new Set<string>();
  try {
    for (const { name, content } of uploads) {
      made.add(hidden(name));
      await withRetries(() => store.put(hidden(name), content), signal);
    }
    for (const { name } of uploads) {
      // A rename whose reply is lost may have happened. A name with the commit's id is safe to remove either way.
      if (name.includes(commitId)) made.add(name);
      await store.rename(hidden(name), name);
      made.delete(hidden(name));
    }
  } catch (error) {
    await Promise.allSettled([...made].map((name) => store.remove(name)));
    throw error;
  }
  for (const old of replaced.filter((each) => !uploads.some(({ name }) => name === each))) {
    await store.remove(old).catch((error: unknown) => {
      throw SluiceError.from(error).within('the new rows are written, but old ones remain');
    });
  }
}
