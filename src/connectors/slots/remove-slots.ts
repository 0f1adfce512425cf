import { posix } from 'node:path';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Table } from '../api/column.js';
import type { Slot, SlotStore } from '../api/slot-connector.js';
import type { PartVersion, RemoveRequest } from '../api/table-connector.js';
import { insertion } from './insertion.js';
import { listSlots, noneIfMissing } from './list-slots.js';
import { assertWritable, EMPTY_FILE, folderMark, publish, type SlotChange } from './publish.js';
import type { SlotOptions } from './slot-options.js';
import { SlotSelection } from './slot-selection.js';
import { takeTurn } from './take-turn.js';

/** The slot must come from a listing that wanted `modified`. */
export function versionOf({ size, modified, version }: Slot): string {
  return JSON.stringify([size, modified, version]);
}

/** Removes the files that a transaction has deleted, once those of its inserts are in place. */
export function removeSlots(
  store: SlotStore,
  table: Table<SlotOptions>,
  { parts, insert, commitId }: RemoveRequest,
  signal: AbortSignal,
): Promise<void> {
  assertWritable(store);
  if ((table.options.sheet ?? table.options.range) !== undefined) {
    throw unsupported(
      'removing the rows of one sheet or range',
      'That would remove the rest of the workbook too.',
    );
  }
  const selection = new SlotSelection(table.options);
  const { base } = selection;
  const removed = new Set(parts.map(({ name }) => name));
  return takeTurn(posix.basename(base), async () => {
    // A table whose one file is missing cannot be read, so that file is emptied instead.
    const { uploads, replaced }: SlotChange = insert
      ? await insertion(store, table, selection, insert, signal, removed)
      : { uploads: removed.has(base) ? [{ name: base, content: EMPTY_FILE }] : [], replaced: [] };
    let isEmptied = false;
    const change = { uploads, replaced: [...new Set([...removed, ...replaced])] };
    await publish(store, change, commitId, signal, async () => {
      const slots = await listSlots(store, selection, true, signal).catch(noneIfMissing);
      assertUnchanged(parts, slots);
      isEmptied = uploads.length === 0 && slots.length === removed.size;
      return slots;
    });
    if (!isEmptied) return;
    await listSlots(store, selection, false, signal).catch((error: unknown) => {
      noneIfMissing(error);
      return publish(store, { uploads: [folderMark(base)], replaced: [] }, commitId, signal);
    });
  });
}

/** A file that is gone counts too: of two transactions that replace the same files, only one may add its rows. */
function assertUnchanged(parts: readonly PartVersion[], slots: readonly Slot[]): void {
  const versions = new Map(slots.map((slot) => [slot.name, versionOf(slot)]));
  const changed = parts.find(({ name, version }) => versions.get(name) !== version);
  if (!changed) return;
  throw new SluiceError(
    SqlState.serializationFailure,
    `file "${changed.name}" has ${versions.has(changed.name) ? 'changed' : 'gone'} since this transaction deleted it`,
    { hint: "None of the table's files was touched. Run the transaction again." },
  );
}
