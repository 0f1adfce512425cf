import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FormatName, FormatOptions } from '../../formats/format-options.js';
import type { SlotOptions } from './slot-options.js';

const FORMATS = new Map<string, FormatName>([
  ['csv', 'csv'],
  ['tsv', 'csv'],
  ['tab', 'csv'],
  ['psv', 'csv'],
  ['json', 'json'],
  ['jsonl', 'json'],
  ['ndjson', 'json'],
  ['parquet', 'parquet'],
  ['parq', 'parquet'],
  ['txt', 'text'],
  ['text', 'text'],
  ['log', 'text'],
  ['xlsx', 'xlsx'],
  ['xlsm', 'xlsx'],
  ['xml', 'xml'],
  ['arrow', 'arrow'],
  ['arrows', 'arrow'],
  ['feather', 'arrow'],
  ['ipc', 'arrow'],
]);

const COMPRESSED = /\.(gz|gzip|zst|zstd|zip)$/i;

/** Comes before the commit's id in the name of each file that Sluice names. */
export const OWN_MARK = 'sluice-';
const OWN_NAME = new RegExp(`${OWN_MARK}\\d{8}T\\d{9}-[^/]*$`);

/** In lower case, and without that of the compression. */
function extensionOf(name: string): string | undefined {
  return /\.([^./]+)$/.exec(name.replace(COMPRESSED, ''))?.[1]?.toLowerCase();
}

export function formatByName(name: string): FormatName | undefined {
  return FORMATS.get(extensionOf(name) ?? '');
}

export function isOwnName(name: string): boolean {
  return OWN_NAME.test(name);
}

export function isCompressedName(name: string): boolean {
  return COMPRESSED.test(name);
}

/** How a slot is read and written. `width` is the number of the table's columns that it holds, if that is known. */
export function slotFormat(name: string, options: SlotOptions, width = 0): FormatOptions {
  const named = formatByName(name);
  const hasFields = width > 1 || options.delimiter !== undefined || options.header !== undefined;
  const format = options.format ?? (named === 'text' && hasFields ? 'csv' : named);
  if (format === undefined) {
    throw new SluiceError(
      SqlState.fdwOptionNameNotFound,
      `the name "${name}" does not tell the file's format`,
      {
        hint: 'Set the option "format", or leave the file out with a glob in "path" or with "filename_pattern".',
      },
    );
  }

  if (!isOwnName(name)) return { ...options, format };
  // Nothing has to be guessed about Sluice's own files, and a row of NULLs in one is no filler.
  const { decimal_separator = '.', skip_blank_rows = false } = options;
  return { ...options, format, decimal_separator, skip_blank_rows };
}
