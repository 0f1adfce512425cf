import type { FormatName } from '../../formats/format-options.js';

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
