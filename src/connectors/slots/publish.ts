import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import type { Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { removeOnce } from './remove-once.js';
import { Showing } from './showing.js';
import { unknownOutcome } from './unknown-outcome.js';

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

type WritableStore = SlotStore & Required<Pick<SlotStore, 'put' | 'remove'>>;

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
  const unshown = new Set<string>();
  const showings: Showing[] = [];
  try {
    for (const { name, content } of store.rename ? uploads : []) {
      unshown.add(hidden(name));
      await withRetries(() => store.put(hidden(name), content), signal);
    }
    const seen = (await confirm?.()) ?? [];
    for (const upload of uploads) {
      const { name, content } = upload;
      const replaces = upload.replaces ?? seen.find((slot) => slot.name === name && replaced.includes(name));
      const showing = new Showing(store, name, content);
      showings.push(showing);
      await showing.run(
        () => store.rename?.(hidden(name), name) ?? store.put(name, content, replaces),
        signal,
      );
      unshown.delete(hidden(name));
    }
  } catch (error) {
    // These go first, so that a rename which is still on its way finds nothing.
    await Promise.allSettled([...unshown].map((name) => store.remove(name)));
    const left = isRepeatable ? undefined : await takeBack(store, showings, commitId);
    throw left === undefined ? error : unknownOutcome(`file "${left}" was written`, error);
  }
  for (const old of replaced.filter((each) => !uploads.some(({ name }) => name === each))) {
    await removeOnce(store, old, signal).catch((error: unknown) => {
      const { code, message, details } = SluiceError.from(error);
      const state =
        uploads.length > 0
          ? 'the new rows are written, but old ones remain'
          : 'not all of the files are removed';
      throw new SluiceError(
        details.transient ? SqlState.transactionResolutionUnknown : code,
        `${state}: ${message}`,
        details,
      );
    });
  }
}

/** Removes what a failed commit has shown, and names a file that may be left. Only a name with its id is its own to remove. */
async function takeBack(
  store: WritableStore,
  showings: readonly Showing[],
  commitId: string,
): Promise<string | undefined> {
  const left = showings.map(async ({ name, mayHaveShown }) => {
    const isGone =
      name.includes(commitId) &&
      (await store.remove(name).then(
        () => true,
        () => false,
      ));
    return mayHaveShown && !isGone ? name : undefined;
  });
  return (await Promise.all(left)).find((name) => name !== undefined);
}
