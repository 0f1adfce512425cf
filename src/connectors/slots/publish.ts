import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { withRetries } from '../../errors/with-retries.js';
import type { SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';

export interface Upload {
  readonly name: string;
  readonly content: EncodedFile;
}

export interface SlotChange {
  readonly uploads: readonly Upload[];
  readonly replaced: readonly string[];
}

export type WritableStore = Required<SlotStore>;

export const EMPTY_FILE: EncodedFile = { size: 0, open: () => Readable.from([]) };

export function assertWritable(store: SlotStore): asserts store is WritableStore {
  if (!store.put || !store.rename || !store.remove) throw unsupported('writing to this source');
}

/** A folder that is missing cannot be read, and some stores have none without a file in it. */
export function folderMark(folder: string): Upload {
  return { name: posix.join(folder, '_SUCCESS'), content: EMPTY_FILE };
}

/**
 * Uploads all files under hidden names and only then renames them, so that no reader sees half of one. The `replaced`
 * files go last, so that a write that fails leaves them as they were. `confirm` has the last word before anything shows.
 */
export async function publish(
  store: WritableStore,
  { uploads, replaced }: SlotChange,
  commitId: string,
  signal: AbortSignal,
  confirm?: () => Promise<void>,
): Promise<void> {
  const hidden = (name: string): string => posix.join(posix.dirname(name), `.${commitId}.tmp`);
  const made = new Set<string>();
  try {
    for (const { name, content } of uploads) {
      made.add(hidden(name));
      await withRetries(() => store.put(hidden(name), content), signal);
    }
    await confirm?.();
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
      throw SluiceError.from(error).within(
        uploads.length > 0
          ? 'the new rows are written, but old ones remain'
          : 'not all of the files are removed',
      );
    });
  }
}
