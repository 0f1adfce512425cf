import { posix } from 'node:path';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { parseDatePattern } from '../../formats/date-pattern.js';
import { dateFinder } from '../../formats/parse-date.js';
import { dateText, timestampText } from '../../types/instants.js';
import type { Column } from '../api/column.js';
import type { Slot } from '../api/slot-connector.js';
import { SUFFIX_KEY } from './partitions.js';

export const SLOT_DATE = '_slot_date';

export const SLOT_NAME: Column = { name: '_slot', type: { kind: 'text' } };

/** Inference adds these, so that tools which only show a table's columns can filter on them. */
const INFERRED_SLOT_COLUMNS: readonly Column[] = [
  SLOT_NAME,
  { name: SLOT_DATE, type: { kind: 'timestamptz' } },
];

export function withSlotColumns(columns: readonly Column[]): Column[] {
  return [
    ...columns,
    ...INFERRED_SLOT_COLUMNS.filter(({ name }) => !columns.some((own) => own.name === name)),
  ];
}

export function isSlotColumn({ name }: Column): boolean {
  return ['_slot', SLOT_DATE, '_slot_size'].includes(name);
}

/** A write ignores the values of these. */
export function isMetadata(column: Column): boolean {
  return isSlotColumn(column) || column.name === SUFFIX_KEY;
}

/** For each slot, the text of a column for which `isSlotColumn` holds. */
export function slotValues(
  column: Column,
  slots: readonly Slot[],
  dateInName: string | undefined,
): (string | null)[] {
  if (column.name === '_slot') return slots.map(({ name }) => name);
  if (column.name !== SLOT_DATE) return slots.map(({ size }) => size?.toString() ?? null);
  const { kind } = column.type;
  return slotDates(slots, dateInName).map((instant) => {
    if (instant === undefined) return null;
    if (kind === 'date') return dateText(instant);
    return timestampText(instant, kind === 'timestamp' ? '' : '+00');
  });
}

/** Looks in the file's own name first, and then in its whole path. */
function dateOfName(pattern: string): (name: string) => bigint | undefined {
  const find = dateFinder(parseDatePattern(pattern));
  return (name) => find(posix.basename(name)) ?? find(name);
}

/** In microseconds since 1970. */
export function slotDates(slots: readonly Slot[], dateInName: string | undefined): (bigint | undefined)[] {
  if (dateInName === undefined)
    return slots.map(({ modified }) => modified && BigInt(modified.getTime()) * 1000n);
  const dates = slots.map(({ name }) => name).map(dateOfName(dateInName));
  if (slots.length === 0 || dates.some((date) => date !== undefined)) return dates;
  throw new SluiceError(
    SqlState.invalidDatetimeFormat,
    `no file has a date like '${dateInName}' in its name; the first is "${slots[0]?.name}"`,
    { hint: 'Correct the option "date_in_name".' },
  );
}
