import { createHash } from 'node:crypto';
import { isSettled } from '../../formats/is-settled.js';
import { textsOf } from '../api/parse-options.js';
import type { Slot, SlotConnector, SlotStore } from '../api/slot-connector.js';

export type CacheKeys = (slot: Slot) => Promise<string | undefined>;

/** A key holds all options that reach the store, so what one login has fetched never serves another. */
export function cacheKeys<Options>(
  connector: SlotConnector<Options>,
  options: Options & object,
  store: SlotStore,
): CacheKeys {
  const texts = textsOf(options);
  const source = [connector.name, Object.keys(connector.options).map((name) => texts?.[name])];
  return async (listed) => {
    if (!texts) return undefined;
    const slot = (await store.inspect?.(listed)) ?? listed;
    const { name, size, modified, version } = slot;
    const showsChanges = size !== undefined && modified !== undefined && isSettled(modified.getTime());
    if (version === undefined && !showsChanges) return undefined;
    return createHash('sha256')
      .update(JSON.stringify([source, name, size, modified, version]))
      .digest('hex');
  };
}
