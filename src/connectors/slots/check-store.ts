import type { ListRequest, SlotStore } from '../api/slot-connector.js';
import type { SlotOptions } from './slot-options.js';
import { SlotSelection } from './slot-selection.js';

/** Begins to list a server's root, and nothing beneath it. */
export async function checkStore(
  store: SlotStore,
  options: Pick<SlotOptions, 'path' | 'filename_pattern'>,
): Promise<string> {
  const { base } = new SlotSelection(options);
  const request: ListRequest = {
    path: base,
    wantsFolder: (name) => name === base,
    wantsSlot: (name) => name === base,
    wantsModified: false,
    isTrial: true,
  };
  const slots = store.list(request)[Symbol.asyncIterator]();
  await slots.next();
  await slots.return?.();
  return `listed ${base === '' ? 'its top folder' : `"${base}"`}`;
}
