import { posix } from 'node:path';
import type { Table } from '../api/column.js';
import { invalidOption } from '../api/invalid-option.js';
import type { SlotStore } from '../api/slot-connector.js';
import type { InsertRequest } from '../api/table-connector.js';
import { insertion } from './insertion.js';
import { assertWritable, publish } from './publish.js';
import { noteAppend } from './repeated-append.js';
import type { SlotOptions } from './slot-options.js';
import { SlotSelection } from './slot-selection.js';
import { takeTurn } from './take-turn.js';

/** Writes the rows of one commit: one new file for each partition, or the table's one file anew. */
export function insertSlots(
  store: SlotStore,
  table: Table<SlotOptions>,
  request: InsertRequest,
  signal: AbortSignal,
): Promise<void> {
  assertWritable(store);
  const { options } = table;
  const selection = new SlotSelection(options);
  const { batch, commitId } = request;
  if (batch && options.save_mode !== 'append' && options.save_mode !== 'overwrite')
    throw invalidOption('save_mode', "must be append or overwrite for a stream's sink");
  const write = async (): Promise<void> => {
    const change = await insertion(store, table, selection, request, signal);
    const whole = change.uploads.find(({ name }) => name === selection.base);
    await publish(store, { ...change, isRepeatable: batch !== undefined }, commitId, signal, async () => {
      if (batch && whole && options.save_mode === 'append') await noteAppend(batch, whole.content);
      return [];
    });
  };
  // Two commits that rewrite the same files must not both start from the old ones.
  return onlyAdds(options) ? write() : takeTurn(posix.basename(selection.base), write);
}

/** Whether a commit surely makes new files, and touches no others. */
export function onlyAdds(options: SlotOptions): boolean {
  return (
    options.save_mode === 'append' &&
    (options.path.endsWith('/') || new SlotSelection(options).glob.length > 0)
  );
}
