import type { ConnectorContext } from '../api/context.js';
import type { Column, Table } from '../api/column.js';
import type { OptionSchema } from '../api/option-schema.js';
import type { BytesPart } from '../api/part.js';
import type { SlotConnector, SlotStore } from '../api/slot-connector.js';
import type { TableConnector } from '../api/table-connector.js';
import { cacheKeys } from './cache-keys.js';
import { slotChanges, withoutSkipped } from './changes/slot-changes.js';
import { divideSlots } from './divide-slots.js';
import { mayHoldRows } from './folder-filter.js';
import { insertSlots, onlyAdds } from './insert-slots.js';
import { isThere, listSlots, noneIfMissing } from './list-slots.js';
import { listingPart } from './listing-part.js';
import { notingUploads } from './noting-uploads.js';
import { Partitions } from './partitions.js';
import { assertWritable } from './publish.js';
import { removeSlots } from './remove-slots.js';
import { isMetadata, SLOT_DATE, SLOT_NAME, withSlotColumns } from './slot-columns.js';
import { slotOptions, type SlotOptions } from './slot-options.js';
import { batchParts, layoutOf, partsOf, type Listing } from './slot-parts.js';
import { SlotSelection } from './slot-selection.js';

/** Makes tables of a store's files. */
export function slotTable<Options>(connector: SlotConnector<Options>): TableConnector<Options & SlotOptions> {
  const list = async (
    options: Options & SlotOptions,
    context: ConnectorContext,
    { wantsModified = false, toRemove = false, isWanted, skip }: Wanted = {},
  ): Promise<Listing> => {
    const store = connector.open(options, context);
    const selection = new SlotSelection(options);
    if (toRemove) assertWritable(store);
    const listed = listSlots(store, selection, wantsModified || toRemove, context.signal, isWanted);
    const all = await (toRemove ? listed.catch(noneIfMissing) : listed);
    const slots = skip?.length ? withoutSkipped(all, skip) : all;
    const cacheKeyOf = cacheKeys(connector, options, store);
    return {
      store,
      options,
      slots,
      cacheKeyOf,
      partitions: new Partitions(slots, selection),
      base: selection.base,
    };
  };

  const openToWrite = ({ options, registration }: Table<Options>, context: ConnectorContext): SlotStore =>
    notingUploads(connector.open(options, context), registration, context);

  return {
    kind: 'table',
    name: connector.name,
    summary: connector.summary,
    options: { ...slotOptions, ...connector.options } as OptionSchema<Options & SlotOptions>,
    splitColumns: [SLOT_NAME],

    async describe(options, context) {
      const known = options.schema ?? connector.columns;
      if (known) return { columns: withSlotColumns(known) };
      const listing = await list(options, context);
      const columns = withSlotColumns(listing.partitions.columns());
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
      return { parts: partsOf(listing, request.columns, layoutOf(listing, columns)), unfiltered: true };
    },

    async changesSince({ options, columns }, request, context) {
      const listing = await list(options, context, { wantsModified: true, skip: request.skip });
      const isWhole = connector.appearsWhole === true;
      const { slots, ...changes } = slotChanges(listing.slots, request, options, isWhole, Date.now());
      return {
        ...changes,
        scan: (wanted) =>
          Promise.resolve({ parts: batchParts(listing, slots, wanted.columns, columns), unfiltered: true }),
      };
    },

    async scanSlots({ options }, { columns }, context) {
      const { slots } = await list(options, context, { wantsModified: readsModified(options, columns) });
      return { parts: [listingPart(slots, columns, options.date_in_name)] };
    },

    divide: async ({ options }, _, context) => divideSlots((await list(options, context)).slots),

    takesConcurrentInserts: ({ options }) => onlyAdds(options),

    insert: (table, request, context) =>
      insertSlots(openToWrite(table, context), table, request, context.signal),

    removeParts: (table, request, context) =>
      removeSlots(openToWrite(table, context), table, request, context.signal),

    async removeLeftover({ options }, name, context) {
      const store = connector.open(options, context);
      await store.remove?.(name).catch(async (error: unknown) => {
        if (await isThere(store, name)) throw error;
      });
    },

    isMetadata,
  };
}

interface Wanted {
  readonly wantsModified?: boolean;
  readonly toRemove?: boolean;
  readonly skip?: readonly string[];
  readonly isWanted?: (folder: string) => boolean;
}

function readsModified({ date_in_name }: SlotOptions, columns: readonly Column[]): boolean {
  return date_in_name === undefined && columns.some(({ name }) => name === SLOT_DATE);
}
