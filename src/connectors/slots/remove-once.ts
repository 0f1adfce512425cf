import { SluiceError } from '../../errors/sluice-error.js';
import { withRetries } from '../../errors/with-retries.js';
import type { SlotStore } from '../api/slot-connector.js';
import { isThere } from './list-slots.js';

/** A removal whose reply was lost finds the file gone when it is repeated. */
export function removeOnce(
  store: SlotStore & Required<Pick<SlotStore, 'remove'>>,
  name: string,
  signal: AbortSignal,
): Promise<void> {
  let attempts = 0;
  return withRetries(async () => {
    attempts++;
    try {
      await store.remove(name);
    } catch (error) {
      if (attempts === 1 || SluiceError.from(error).details.transient || (await isThere(store, name)))
        throw error;
    }
  }, signal);
}
