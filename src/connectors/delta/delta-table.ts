import { unsupported } from '../../errors/sluice-error.js';
import type { Table } from '../api/column.js';
import type { ConnectorContext } from '../api/context.js';
import { invalidOption } from '../api/invalid-option.js';
import { textsOf } from '../api/parse-options.js';
import type { SlotConnector } from '../api/slot-connector.js';
import type { TableConnector } from '../api/table-connector.js';
import { cacheKeys } from '../slots/cache-keys.js';
import { divideSlots } from '../slots/divide-slots.js';
import { listingPart } from '../slots/listing-part.js';
import { withSlotColumns } from '../slots/slot-columns.js';
import { SlotSelection } from '../slots/slot-selection.js';
import type { DeltaOptions } from './delta-options.js';
import { DeltaLog } from './log/delta-log.js';
import { columnsOf, dataColumnsNamed } from './read/bind-fields.js';
import { changesSince } from './read/changes-since.js';
import { chosenSnapshot, isOfThePast } from './read/chosen-snapshot.js';
import { countRows, isPlainCount } from './read/count-rows.js';
import { FILE_KEY, ROW_KEY, slotOf } from './read/file-parts.js';
import { scanFiles, type FileSet } from './read/scan-files.js';
import { TableFolder } from './table-folder.js';
import { createTable } from './write/create-table.js';
import { dropTable } from './write/drop-table.js';
import { vacuum } from './write/vacuum.js';
import { writeRows } from './write/write-rows.js';

/** The methods of a connector that are called on a table. */
type TableMethods = Required<
  Omit<
    TableConnector<DeltaOptions>,
    | 'kind'
    | 'name'
    | 'summary'
    | 'options'
    | 'functions'
    | 'takesUuids'
    | 'takesTimes'
    | 'splitColumns'
    | 'check'
    | 'listTables'
    | 'transactionKey'
    | 'writeTogether'
    | 'isMetadata'
    | 'listen'
    | 'removeLeftover'
  >
>;

/** Makes Delta tables of a store's folders. */
export function deltaTable(connector: SlotConnector): TableMethods {
  const identityOf = (options: DeltaOptions): string =>
    JSON.stringify([connector.name, textsOf(options) ?? options]);
  const open = (options: DeltaOptions, context: ConnectorContext): DeltaLog => {
    const store = connector.open(options, context);
    const keys = cacheKeys(connector, options, store);
    return new DeltaLog(new TableFolder(store, folderPath(options), context, identityOf(options), keys));
  };
  const toChange = ({ options }: Table<DeltaOptions>, context: ConnectorContext): DeltaLog => {
    if (isOfThePast(options)) throw unsupported('changing a Delta table through a past version of it');
    return open(options, context);
  };

  // All mentions of a table in one statement read the same version.
  const statements = new WeakMap<ConnectorContext, Map<string, Promise<FileSet>>>();
  const filesOf = (options: DeltaOptions, context: ConnectorContext): Promise<FileSet> => {
    const known = statements.get(context) ?? new Map<string, Promise<FileSet>>();
    const key = identityOf(options);
    const files = known.get(key) ?? readFiles(open(options, context), options);
    statements.set(context, known.set(key, files));
    return files;
  };

  return {
    validate({ options, columns }) {
      folderPath(options);
      if (columns.length > 0) dataColumnsNamed('upsert_key', options.upsert_key ?? [], columns);
    },
    async describe(options, context) {
      const own = options.schema ?? columnsOf((await filesOf(options, context)).schema);
      return { columns: withSlotColumns(own) };
    },
    async scan(table, request, context) {
      // To one who removes, a table that is not there yet is an empty one.
      if (request.toRemove && !(await toChange(table, context).latest())) return { parts: [] };
      return scanFiles(await filesOf(table.options, context), table, request);
    },
    aggregate: async ({ options }, request, context) =>
      isPlainCount(request) ? countRows(await filesOf(options, context), request) : undefined,
    async scanSlots({ options }, { columns }, context) {
      const { folder, files } = await filesOf(options, context);
      return {
        parts: [
          listingPart(
            files.map((file) => slotOf(folder, file)),
            columns,
            options.date_in_name,
          ),
        ],
      };
    },
    async divide({ options }, _, context) {
      const { folder, files } = await filesOf(options, context);
      return divideSlots(files.map((file) => slotOf(folder, file)));
    },
    takesConcurrentInserts: ({ options }) => options.save_mode === 'append',
    changesSince: (table, request, context) => changesSince(open(table.options, context), table, request),

    rowKey: () => Promise.resolve([FILE_KEY, ROW_KEY]),
    upsertKey: ({ options: { upsert_key }, columns }) =>
      Promise.resolve(upsert_key && dataColumnsNamed('upsert_key', upsert_key, columns)),
    insert: (table, insert, context) =>
      writeRows(toChange(table, context), table, { commitId: insert.commitId, insert }),
    removeParts: (table, request, context) => writeRows(toChange(table, context), table, request),
    changeRows: (table, changes, context) =>
      writeRows(toChange(table, context), table, {
        commitId: changes.commitId,
        changes,
        insert: changes.insert,
      }),

    create: (table, context) => createTable(toChange(table, context), table),
    drop: (table, context) => dropTable(toChange(table, context)),
    vacuum: (table, request, context) => vacuum(toChange(table, context), request),
  };
}

async function readFiles(log: DeltaLog, options: DeltaOptions): Promise<FileSet> {
  const { schema, version, files } = await chosenSnapshot(log, options);
  return { folder: log.folder, schema, version, files };
}

/** Refuses the options that choose files or rows, as only the log does that. */
function folderPath(options: DeltaOptions): string {
  const { base, glob } = new SlotSelection(options);
  if (glob.length > 0) throw invalidOption('path', "must name a Delta table's folder, without wildcards");
  const misfit = (['filename_pattern', 'suffix'] as const).find((name) => options[name] !== undefined);
  if (misfit ?? options.on_error === 'skip')
    throw invalidOption(misfit ?? 'on_error', 'does not apply to a Delta table');
  if (options.version_as_of !== undefined && options.timestamp_as_of)
    throw invalidOption('version_as_of', 'cannot be given together with "timestamp_as_of"');
  return base;
}
