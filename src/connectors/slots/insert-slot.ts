import { posix } from 'node:path';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import type { Table } from '../api/column.js';
import type { ConnectorContext } from '../api/context.js';
import type { SlotStore } from '../api/slot-connector.js';
import type { InsertRequest } from '../api/table-connector.js';
import { listSlots } from './list-slots.js';
import { namesFile, newSlotName } from './new-slot-name.js';
import { isSlotColumn } from './slot-columns.js';
import { slotFormat } from './slot-format.js';
import type { SlotOptions } from './slot-options.js';
import { SlotSelection } from './slot-selection.js';

/** Writes a commit's rows under a hidden name and then renames the file, so that no reader sees half of it. */
export async function insertSlot(
  store: SlotStore,
  { options, columns }: Table<SlotOptions>,
  request: InsertRequest,
  { signal }: ConnectorContext,
): Promise<void> {
  if (!store.put || !store.rename || !store.remove) throw unsupported('writing to this source');
  const selection = new SlotSelection(options);
  const existing = await listSlots(store, selection, false, signal).catch((error: unknown) => {
    if (SluiceError.from(error).code === SqlState.undefinedFile) return [];
    throw error;
  });
  const isFile = existing[0]
    ? existing[0].name === selection.base
    : selection.glob.length === 0 && namesFile(options.path);
  if (isFile && existing.length > 0) throw unsupported('appending to a single file');
  const name = isFile
    ? selection.base
    : newSlotName(selection, options, [], request.commitId, existing[0]?.name);
  const stored = columns.filter((column) => !isSlotColumn(column));
  const compression = options.compression ?? (/\.gz$/i.test(name) ? 'gzip' : 'none');
  const content = await request.encode(stored, { ...slotFormat(name, options, stored.length), compression });
  const hidden = posix.join(posix.dirname(name), `.${request.commitId}.tmp`);
  try {
    await withRetries(async () => store.put?.(hidden, content), signal);
    await store.rename(hidden, name);
  } catch (error) {
    await store.remove(hidden).catch(() => undefined);
    throw error;
  }
}
