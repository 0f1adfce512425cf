import type { ConnectorContext } from '../api/context.js';
import type { Column } from '../api/column.js';
import type { OptionSchema } from '../api/option-schema.js';
import type { BytesPart } from '../api/part.js';
import type { Slot, SlotConnector, SlotStore } from '../api/slot-connector.js';
import type { TableConnector } from '../api/table-connector.js';
import { mayHoldRows } from './folder-filter.js';
import { insertSlots } from './insert-slot.js';
import { listSlots, noneIfMissing } from './list-slots.js';
import { listingPart } from './listing-part.js';
import { Partitions } from './partitions.js';
import { assertWritable } from './publish.js';
import { removeSlots, versionOf } from './remove-slots.js';
import { INFERRED_SLOT_COLUMNS, isMetadata, isSlotColumn, SLOT_DATE, slotValues } from './slot-columns.js';
import { slotFormat } from './slot-format.js';
import { slotOptions, type SlotOptions } from './slot-options.js';
import { SlotSelection } from './slot-selection.js';

/** Makes tables of a store's files. */
export function slotTable<Options>(connector: SlotConnector<Options>): TableConnector<Options & SlotOptions> {
  const list = async (
    options: Options & SlotOptions,
    context: ConnectorContext,
    { wantsModified = false, toRemove = false, isWanted }: Wanted = {},
  ): Promise<Listing> => {
    const store = connector.open(options, context);
    const selection = new SlotSelection(options);
    if (toRemove) assertWritable(store);
    const listed = listSlots(store, selection, wantsModified || toRemove, context.signal, isWanted);
    const slots = await (toRemove ? listed.catch(noneIfMissing) : listed);
    return { store, options, slots, partitions: new Partitions(slots, selection), base: selection.base };
  };

  return {
    kind: 'table',
    name: connector.name,
    summary: connector.summary,
    options: { ...slotOptions, ...connector.options } as OptionSchema<Options & SlotOptions>,

    async describe(options, context) {
      const known = options.schema ?? connector.columns;
      if (known)
        return {
          columns: [
            ...known,
            ...INFERRED_SLOT_COLUMNS.filter(({ name }) => !known.some((own) => own.name === name)),
          ],
        };
      const listing = await list(options, context);
      const columns = [...listing.partitions.columns(), ...INFERRED_SLOT_COLUMNS];
      const sample = partsOf(listing, columns);
      // The newest file has today's columns.
      const dateOf = ({ constants }: BytesPart): string => constants?.[SLOT_DATE] ?? '';
      if (options.date_in_name) sample.sort((a, b) => dateOf(b).localeCompare(dateOf(a)));
      return { sample, columns };
    },

    async scan({ options, columns }, request, context) {
      const listing = await list(options, context, {
        wantsModified: readsModified(options, request.columns),
        toRemove: request.toRemove,
        isWanted: (folder) => mayHoldRows(folder, request.predicate, columns),
      });
      const layout = columns.filter((column) => !isSlotColumn(column) && !listing.partitions.has(column));
      return { parts: partsOf(listing, request.columns, layout) };
    },

    async scanSlots({ options }, { columns }, context) {
      const { slots } = await list(options, context, { wantsModified: readsModified(options, columns) });
      return { parts: [listingPart(slots, columns, options.date_in_name)] };
    },

    insert: (table, request, context) =>
      insertSlots(connector.open(table.options, context), table, request, context.signal),

    removeParts: (table, request, context) =>
      removeSlots(connector.open(table.options, context), table, request, context.signal),

    isMetadata,
  };
}

interface Wanted {
  readonly wantsModified?: boolean;
  readonly toRemove?: boolean;
  readonly isWanted?: (folder: string) => boolean;
}

interface Listing {
  readonly store: SlotStore;
  readonly options: SlotOptions;
  readonly base: string;
  readonly slots: readonly Slot[];
  readonly partitions: Partitions;
}

function readsModified({ date_in_name }: SlotOptions, columns: readonly Column[]): boolean {
  return date_in_name === undefined && columns.some(({ name }) => name === SLOT_DATE);
}

/** The table's own options outrank what the store knows of a slot. */
function optionsFor({ format = {} }: Slot, options: SlotOptions): SlotOptions {
  const open = Object.entries(format).filter(([name]) => options[name as keyof SlotOptions] === undefined);
  return { ...options, ...Object.fromEntries(open) };
}

function partsOf(listing: Listing, columns: readonly Column[], layout?: readonly Column[]): BytesPart[] {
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
      open: () => store.fetch(slot),
    };
  });
}
