import { unsupported } from '../../../errors/sluice-error.js';
import type { Metadata, Protocol } from './actions.js';
import type { TableSchema } from './table-schema.js';

/** Some writers turn on the variant type for every table. A column that has it is refused by its type. */
export const READER_FEATURES: readonly string[] = [
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'typeWidening',
  'typeWidening-preview',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  'variantType',
  'variantType-preview',
];

export function assertReadable({ minReaderVersion, readerFeatures }: Protocol, { format }: Metadata): void {
  if (![1, 2, 3].includes(minReaderVersion)) throw unsupported(`Delta's reader version ${minReaderVersion}`);
  const unknown = readerFeatures?.find((feature) => !READER_FEATURES.includes(feature));
  if (unknown !== undefined) throw unsupported(`the Delta table feature "${unknown}"`);
  if (format.provider !== 'parquet') throw unsupported(`a Delta table of ${format.provider} files`);
}

/** The property counts only where the protocol allows it. */
export function mappingOf(
  { minReaderVersion, readerFeatures }: Protocol,
  { configuration }: Metadata,
): TableSchema['mapping'] {
  const isAllowed = minReaderVersion === 2 || readerFeatures?.includes('columnMapping');
  const mode = (isAllowed && configuration?.['delta.columnMapping.mode']?.toLowerCase()) || 'none';
  if (mode === 'none' || mode === 'name' || mode === 'id') return mode;
  throw unsupported(`the column mapping mode "${mode}"`);
}
