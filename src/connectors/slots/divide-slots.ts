import type { Division } from '../api/division.js';
import type { Slot } from '../api/slot-connector.js';
import { SLOT_NAME } from './slot-columns.js';

/** A slot of unknown size counts as one of the average. */
export function divideSlots(slots: readonly Slot[]): Division[] {
  const known = slots.flatMap(({ size }) => size ?? []);
  const average = known.reduce((sum, size) => sum + size, 0) / known.length || 1;
  return [
    { column: SLOT_NAME.name, pieces: slots.map(({ name, size = average }) => ({ from: name, size })) },
  ];
}
