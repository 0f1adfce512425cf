import type { Registration } from '../api/column.js';
import type { ConnectorContext } from '../api/context.js';
import type { SlotStore } from '../api/slot-connector.js';
import { assertWritable } from './publish.js';

/** The store, with each file that it puts for a later rename noted as a leftover, until that is renamed or removed. */
export function notingUploads(
  store: SlotStore,
  table: Registration | undefined,
  { leftovers }: ConnectorContext,
): SlotStore {
  assertWritable(store);
  if (!table || !leftovers || !store.rename) return store;
  const rename = store.rename.bind(store);
  return {
    list: (request) => store.list(request),
    fetch: (slot) => store.fetch(slot),
    put: (name, ...rest) => leftovers.add(table, name).then(() => store.put(name, ...rest)),
    rename: (from, to) => rename(from, to).then(() => leftovers.delete(table, from)),
    remove: (name) => store.remove(name).then(() => leftovers.delete(table, name)),
  };
}
