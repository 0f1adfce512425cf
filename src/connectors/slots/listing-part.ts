import { Readable } from 'node:stream';
import type { Column } from '../api/column.js';
import type { RowsPart } from '../api/part.js';
import type { Slot } from '../api/slot-connector.js';
import { slotValues } from './slot-columns.js';

/** A row for each slot, of the given `_slot` columns. */
export function listingPart(
  slots: readonly Slot[],
  columns: readonly Column[],
  dateInName: string | undefined,
): RowsPart {
  const values = columns.map((column) => slotValues(column, slots, dateInName));
  const rows = slots.map((_, index) => values.map((texts) => texts[index] ?? null));
  return { kind: 'rows', name: 'listing', read: () => Readable.from([{ rows, bytes: 0 }]) };
}
