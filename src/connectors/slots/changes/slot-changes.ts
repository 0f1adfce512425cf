import type { Changes, ChangesRequest } from '../../api/changes.js';
import type { Slot } from '../../api/slot-connector.js';
import { slotDates } from '../slot-columns.js';
import { isOwnName } from '../slot-names.js';
import type { SlotOptions } from '../slot-options.js';
import { FileLedger } from './file-ledger.js';
import { listedFiles, type ListedFile } from './listed-file.js';

/** A batch has one file at least, whatever its size. */
const MOST_BATCH_BYTES = 256 * 2 ** 20;
const MOST_NAMED = 5;

interface SlotChanges extends Omit<Changes, 'scan'> {
  /** The batch, in the order of `_slot_date`. */
  readonly slots: readonly Slot[];
}

/** An entry of the list is a slot's whole name, or its end. */
export function withoutSkipped(slots: readonly Slot[], skip: readonly string[]): Slot[] {
  const skipped = new Set(skip);
  return slots.filter(
    ({ name }) => !name.split('/').some((_, index, steps) => skipped.has(steps.slice(index).join('/'))),
  );
}

/** The next batch among a listing's slots. Where they do not appear whole, each must first stay the same for a while. */
export function slotChanges(
  slots: readonly Slot[],
  { position, start }: Pick<ChangesRequest, 'position' | 'start'>,
  options: SlotOptions,
  appearsWhole: boolean,
  now: number,
): SlotChanges {
  // A disk that is not mounted looks empty, and is no reason to forget the old files.
  if (slots.length === 0 && position !== undefined && FileLedger.hasOldFiles(position))
    return { position, isEmpty: true, lag: 0, slots };
  const dates = new Map(slotDates(slots, options.date_in_name).map((date, index) => [slots[index], date]));
  const earliest = start.kind === 'time' ? BigInt(start.time.getTime()) * 1000n : undefined;
  const wanted = slots.filter((slot) => earliest === undefined || (dates.get(slot) ?? earliest) >= earliest);
  const ledger = new FileLedger(position, listedFiles(wanted), options, now);
  if (position === undefined && start.kind === 'now')
    return { position: ledger.positionAfter(ledger.unread), isEmpty: true, lag: 0, slots: [] };

  const dateOf = ({ slot }: ListedFile): bigint => dates.get(slot) ?? 0n;
  const ready = ledger.unread
    .filter(
      (file) => ledger.restOf(file) >= (appearsWhole || isOwnName(file.slot.name) ? 0 : options.settle_time),
    )
    .sort((a, b) => Number(dateOf(a) - dateOf(b)) || (a.slot.name < b.slot.name ? -1 : 1));
  let bytes = 0;
  const taken = ready
    .slice(0, options.batch_files)
    .filter(({ slot }, index) => (bytes += slot.size ?? 0) <= MOST_BATCH_BYTES || index === 0);
  const warnings = [ledger.old.warning, rewriteWarning(ledger.rewritten)].filter(Boolean);
  return {
    position: ledger.positionAfter(taken),
    isEmpty: taken.length === 0,
    lag: ledger.unread.length - taken.length,
    readyIn: ready.length < ledger.unread.length ? options.settle_time : undefined,
    warning: warnings.length > 0 ? warnings.join('; ') : undefined,
    slots: taken.map(({ slot }) => slot),
  };
}

function rewriteWarning(files: readonly ListedFile[]): string | undefined {
  if (files.length === 0) return undefined;
  const names = files.slice(0, MOST_NAMED).map(({ slot }) => `"${slot.name}"`);
  const more = files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : '';
  return `changed after being read, and not read again: ${names.join(', ')}${more}`;
}
