import { posix } from 'node:path';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FormatOptions } from '../../formats/format-options.js';
import type { Table } from '../api/column.js';
import type { BytesPart } from '../api/part.js';
import type { SlotStore } from '../api/slot-connector.js';
import type { InsertRequest } from '../api/table-connector.js';
import { listSlots, noneIfMissing } from './list-slots.js';
import { namesFile, newSlotName } from './new-slot-name.js';
import { DEFAULT_SUFFIX, partitionFolder, Partitions, SUFFIX_KEY } from './partitions.js';
import { folderMark, type SlotChange, type Upload } from './publish.js';
import { isAppended } from './repeated-append.js';
import { isMetadata } from './slot-columns.js';
import { slotFormat } from './slot-format.js';
import type { SlotOptions } from './slot-options.js';
import { SlotSelection } from './slot-selection.js';
import { splitRows } from './split-rows.js';

/** The files that the rows make, and those that they replace. The `removed` files count as gone already. */
export async function insertion(
  store: SlotStore,
  { options, columns }: Table<SlotOptions>,
  selection: SlotSelection,
  request: InsertRequest,
  signal: AbortSignal,
  removed: ReadonlySet<string> = new Set(),
): Promise<SlotChange> {
  const listed = await listSlots(store, selection, false, signal).catch(noneIfMissing);
  const suffix = options.suffix === undefined ? [] : [partitionFolder(SUFFIX_KEY, options.suffix)];
  // What an earlier attempt at a stream's batch has published.
  const own = listed.map(({ name }) => name).filter((name) => name.includes(request.commitId));
  const existing = listed.filter(
    ({ name }) =>
      !removed.has(name) &&
      !own.includes(name) &&
      suffix.every((folder) => selection.stepsOf(name).includes(folder)),
  );
  const [first] = existing;
  if (first && (options.save_mode === 'ignore' || (options.save_mode === 'append' && request.rowCount === 0)))
    return { uploads: [], replaced: [] };
  if (first && options.save_mode === 'error') {
    throw new SluiceError(
      SqlState.duplicateFile,
      `file "${first.name}" already exists, and save_mode is 'error'`,
    );
  }

  const replaced = options.save_mode === 'overwrite' ? existing.map(({ name }) => name) : [];
  // A file that the table could not read is not the table's to remove.
  for (const name of replaced) slotFormat(name, options);
  const data = columns.filter((column) => !isMetadata(column));
  const { stored, groups } = await splitRows(
    data,
    options.partition_by,
    new Partitions(listed, selection),
    request,
  );
  const isFile = listed[0]
    ? listed[0].name === selection.base
    : selection.glob.length === 0 && namesFile(options.path);
  if (isFile && (suffix.length > 0 || stored.length < data.length)) {
    throw unsupported('"suffix" or "partition_by" with a path that names one file');
  }
  if (isFile && first && request.batch && (await isAppended(request.batch, store, first)))
    return { uploads: [], replaced: [] };

  // Spark passes over a file that lies beside such folders.
  const isAmongSuffixes = listed.some(({ name }) =>
    selection.stepsOf(name).some((step) => step.startsWith(`${SUFFIX_KEY}=`)),
  );
  const lastFolders =
    suffix.length === 0 && isAmongSuffixes ? [partitionFolder(SUFFIX_KEY, DEFAULT_SUFFIX)] : suffix;
  const uploads: Upload[] = [];
  for (const { folders, where } of groups) {
    const name = isFile
      ? selection.base
      : newSlotName(selection, options, [...folders, ...lastFolders], request, listed[0]?.name);
    if (own.some((published) => posix.dirname(published) === posix.dirname(name))) continue;
    const format = writtenFormat(name, options, stored.length);
    const after: BytesPart | undefined =
      isFile && first && options.save_mode === 'append'
        ? {
            kind: 'bytes',
            name,
            format: slotFormat(name, options, stored.length),
            layout: stored,
            size: first.size,
            open: () => store.fetch(first),
          }
        : undefined;
    const content = await request.encode(stored, format, { where, after });
    uploads.push({ name, content, replaces: isFile ? first : undefined });
  }
  if (groups.length === 0 && !first) uploads.push(folderMark(selection.base));
  return { uploads, replaced };
}

function writtenFormat(name: string, options: SlotOptions, width: number): FormatOptions {
  if (/\.(zip|zstd?)$/i.test(name))
    throw unsupported('writing zip or zstd', 'Use gzip, with a name that ends in .gz.');
  const compression = options.compression ?? (/\.(gz|gzip)$/i.test(name) ? 'gzip' : 'none');
  const delimiter = options.delimiter ?? (/\.(tsv|tab)(\.gz)?$/i.test(name) ? '\t' : undefined);
  const ipc_format = options.ipc_format ?? (/\.arrows(\.gz)?$/i.test(name) ? 'stream' : 'file');
  return { ...slotFormat(name, options, width), compression, delimiter, ipc_format };
}
