import { unsupported } from '../../errors/sluice-error.js';
import type { Table } from '../api/column.js';
import { invalidOption } from '../api/invalid-option.js';
import type { OptionSchema } from '../api/option-schema.js';
import type { SlotConnector } from '../api/slot-connector.js';
import type { TableConnector } from '../api/table-connector.js';
import { checkStore } from '../slots/check-store.js';
import { slotTable } from '../slots/slot-table.js';
import { deltaOnlyOptions, formatOption, type DeltaOptions } from './delta-options.js';
import { deltaTable } from './delta-table.js';
import { refuseDeltaFolders } from './refuse-delta-folders.js';

/** Makes tables of a store: Delta tables where `format` says so, and tables of files otherwise. */
export function withDelta(connector: SlotConnector): TableConnector<DeltaOptions> {
  const delta = deltaTable(connector);
  const files: TableConnector = slotTable({
    ...connector,
    open(options, context) {
      const store = connector.open(options, context);
      return (options as DeltaOptions).format === undefined ? refuseDeltaFolders(store) : store;
    },
  });

  const chosen = (options: DeltaOptions): TableConnector<DeltaOptions> | typeof delta => {
    if (options.format === 'delta') return delta;
    const misfit = Object.keys(deltaOnlyOptions).find(
      (name) => options[name as keyof DeltaOptions] !== undefined,
    );
    if (misfit !== undefined) throw invalidOption(misfit, "needs the format 'delta'");
    return files as TableConnector<DeltaOptions>;
  };
  const of = ({ options }: Table<DeltaOptions>): ReturnType<typeof chosen> => chosen(options);
  const refuse = (what: string): never => {
    throw unsupported(`${what} on a table of plain files`);
  };

  return {
    ...files,
    options: { ...files.options, format: formatOption, ...deltaOnlyOptions } as OptionSchema<DeltaOptions>,
    check: (options, context) => checkStore(connector.open(options, context), options),
    validate: (table) => of(table).validate?.(table),
    describe: (options, context) => chosen(options).describe(options, context),
    scan: (table, ...rest) => of(table).scan(table, ...rest),
    aggregate: async (table, ...rest) => of(table).aggregate?.(table, ...rest),
    scanSlots: (table, ...rest) => of(table).scanSlots?.(table, ...rest) ?? refuse('sluice.slots'),
    divide: async (table, ...rest) => (await of(table).divide?.(table, ...rest)) ?? [],
    takesConcurrentInserts: (table) => of(table).takesConcurrentInserts?.(table) === true,
    changesSince: (table, ...rest) => of(table).changesSince?.(table, ...rest) ?? refuse('a stream'),
    rowKey: async (table, context) => of(table).rowKey?.(table, context),
    upsertKey: async (table, context) => of(table).upsertKey?.(table, context),
    insert: (table, ...rest) => of(table).insert?.(table, ...rest) ?? refuse('INSERT'),
    removeParts: (table, ...rest) => of(table).removeParts?.(table, ...rest) ?? refuse('DELETE'),
    changeRows: (table, ...rest) => of(table).changeRows?.(table, ...rest) ?? refuse('UPDATE'),
    create: (table, context) => of(table).create?.(table, context) ?? refuse('sluice.create_source'),
    drop: (table, context) => of(table).drop?.(table, context) ?? refuse('sluice.drop_source'),
    vacuum: (table, ...rest) => of(table).vacuum?.(table, ...rest) ?? refuse('sluice.vacuum'),
  };
}
