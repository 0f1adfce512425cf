import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import type { Slot, SlotStore } from '../api/slot-connector.js';
import type { SlotSelection } from './slot-selection.js';

/** The selected slots, by name. `mayHoldRows` spares the listing of folders, given their own names. */
export function listSlots(
  store: SlotStore,
  selection: SlotSelection,
  wantsModified: boolean,
  signal: AbortSignal,
  mayHoldRows: (folder: string) => boolean = () => true,
): Promise<Slot[]> {
  const wantsFolder = (name: string): boolean =>
    selection.wantsFolder(name) && selection.stepsOf(name).every(mayHoldRows);
  const wantsSlot = (name: string): boolean => selection.wantsSlot(name);
  return withRetries(async () => {
    const slots: Slot[] = [];
    for await (const slot of store.list({ path: selection.base, wantsFolder, wantsSlot, wantsModified })) {
      signal.throwIfAborted();
      if (wantsSlot(slot.name)) slots.push(slot);
    }
    return slots.sort((a, b) => (a.name < b.name ? -1 : 1));
  }, signal);
}

/** Follows a failed listing. To one who writes, a path that is not there yet is an empty one. */
export function noneIfMissing(error: unknown): Slot[] {
  if (SluiceError.from(error).code === SqlState.undefinedFile) return [];
  throw error;
}

/** Tells why a removal failed: FTP refuses a missing file in the same words as a protected one. */
export async function isThere(store: SlotStore, name: string): Promise<boolean> {
  const request = { path: name, wantsFolder: () => false, wantsSlot: () => true, wantsModified: false };
  try {
    for await (const slot of store.list(request)) if (slot.name === name) return true;
  } catch (error) {
    noneIfMissing(error);
  }
  return false;
}
