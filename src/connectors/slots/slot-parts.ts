import type { Column } from '../api/column.js';
import type { BytesPart } from '../api/part.js';
import type { Slot, SlotStore } from '../api/slot-connector.js';
import type { CacheKeys } from './cache-keys.js';
import type { Partitions } from './partitions.js';
import { versionOf } from './remove-slots.js';
import { isSlotColumn, slotValues } from './slot-columns.js';
import { slotFormat } from './slot-format.js';
import type { SlotOptions } from './slot-options.js';

export interface Listing {
  readonly store: SlotStore;
  readonly options: SlotOptions;
  readonly base: string;
  readonly slots: readonly Slot[];
  readonly partitions: Partitions;
  readonly cacheKeyOf: CacheKeys;
}

/** Those of the table's columns that its files hold. */
export function layoutOf({ partitions }: Listing, columns: readonly Column[]): Column[] {
  return columns.filter((column) => !isSlotColumn(column) && !partitions.has(column));
}

/** The parts of some of a listing's slots. The others still have a say in which columns are partitions. */
export function batchParts(
  listing: Listing,
  batch: readonly Slot[],
  wanted: readonly Column[],
  all: readonly Column[],
): BytesPart[] {
  const parts = new Map(partsOf(listing, wanted, layoutOf(listing, all)).map((part) => [part.name, part]));
  // A local file is copied like any other, so that one which grows meanwhile fails the check of its size.
  // A stream reads each file once, so none is worth a place in the cache.
  return batch
    .flatMap(({ name }) => parts.get(name) ?? [])
    .map((part) => ({ ...part, localPath: undefined, cacheKey: undefined }));
}

/** The table's own options outrank what the store knows of a slot. */
function optionsFor({ format = {} }: Slot, options: SlotOptions): SlotOptions {
  const open = Object.entries(format).filter(([name]) => options[name as keyof SlotOptions] === undefined);
  return { ...options, ...Object.fromEntries(open) };
}

export function partsOf(
  listing: Listing,
  columns: readonly Column[],
  layout?: readonly Column[],
): BytesPart[] {
  const { store, options, slots, partitions } = listing;
  const constants = columns.flatMap((column) => {
    if (isSlotColumn(column)) return [{ column, values: slotValues(column, slots, options.date_in_name) }];
    return partitions.has(column) ? [{ column, values: partitions.valuesOf(column) }] : [];
  });
  return slots.map((slot, index) => {
    // An archive's own name need not tell a format, as those of its files do.
    const format = slotFormat(
      slot.name.replace(/\.zip$/i, '.csv'),
      optionsFor(slot, options),
      layout?.length,
    );
    // Among many files a column may come and go. That the one file of a table lacks it is a mistake.
    const isStrict =
      slot.name === listing.base && !['json', 'xml'].includes(format.format) && !/\.zip$/i.test(slot.name);
    return {
      kind: 'bytes',
      name: slot.name,
      format: { ...format, missing_columns: format.missing_columns ?? (isStrict ? 'error' : undefined) },
      formatOf: (name) => slotFormat(name, optionsFor(slot, options), layout?.length).format,
      layout,
      size: slot.size,
      version: versionOf(slot),
      localPath: slot.localPath,
      constants: Object.fromEntries(
        constants.map(({ column, values }) => [column.name, values[index] ?? null]),
      ),
      cacheKey: () => listing.cacheKeyOf(slot),
      open: () => store.fetch(slot),
    };
  });
}
