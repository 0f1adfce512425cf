import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import type { Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { digest } from './digest.js';

export interface Upload {
  readonly name: string;
  readonly content: EncodedFile;
  /** The file of this name that was listed. */
  readonly replaces?: Slot;
}

export interface SlotChange {
  readonly uploads: readonly Upload[];
  readonly replaced: readonly string[];
  /** After a failure it is sent again, so the files that readers may have seen by then stay. */
  readonly isRepeatable?: boolean;
}

export type WritableStore = SlotStore & Required<Pick<SlotStore, 'put' | 'remove'>>;

export const EMPTY_FILE: EncodedFile = { size: 0, open: () => Readable.from([]) };

export function assertWritable(store: SlotStore): asserts store is WritableStore {
  if (!store.put || !store.remove) throw unsupported('writing to this source');
}

/** A folder that is missing cannot be read, and some stores have none without a file in it. */
export function folderMark(folder: string): Upload {
  return { name: posix.join(folder, '_SUCCESS'), content: EMPTY_FILE };
}

/**
 * Writes files so that no reader sees half of one: under hidden names that are then renamed, or else each with a
 * conditional put. The `replaced` files go last, so that a write that fails leaves them as they were. `confirm` has the
 * last word before anything shows, and gives the slots that it has seen.
 */
export async function publish(
  store: WritableStore,
  { uploads, replaced, isRepeatable }: SlotChange,
  commitId: string,
  signal: AbortSignal,
  confirm?: () => Promise<readonly Slot[]>,
): Promise<void> {
  const hidden = (name: string): string => posix.join(posix.dirname(name), `.${commitId}.tmp`);
  const made = new Set<string>();
  try {
    for (const { name, content } of store.rename ? uploads : []) {
      made.add(hidden(name));
      await withRetries(() => store.put(hidden(name), content), signal);
    }
    const seen = (await confirm?.()) ?? [];
    for (const upload of uploads) {
      const { name, replaces = seen.find((slot) => slot.name === name && replaced.includes(name)) } = upload;
      // A step whose reply is lost may have happened. A name with the commit's id is safe to remove either way.
      if (name.includes(commitId) && !isRepeatable) made.add(name);
      await (store.rename
        ? store.rename(hidden(name), name)
        : putOnce(store, { ...upload, replaces }, signal));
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

/** A conditional put that is safe to repeat: one whose reply was lost finds its own file in the way. */
function putOnce(
  store: WritableStore,
  { name, content, replaces }: Upload,
  signal: AbortSignal,
): Promise<void> {
  let attempts = 0;
  return withRetries(async () => {
    attempts++;
    try {
      await store.put(name, content, replaces);
    } catch (error) {
      if (SluiceError.from(error).code !== SqlState.serializationFailure) throw error;
      // An empty file is a marker, which may be there from an earlier commit.
      const mayBeSame = attempts > 1 || content.size === 0;
      if (mayBeSame && (await digest(store.fetch({ name }))) === (await digest(content.open()))) return;
      throw new SluiceError(SqlState.serializationFailure, `file "${name}" was changed by another writer`);
    }
  }, signal);
}
