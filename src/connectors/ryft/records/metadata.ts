import type { Column } from '../../api/column.js';
import type { Hit } from '../client/search-stream.js';
import type { RecordFormat } from './field-value.js';
import { recordText } from './record-text.js';

/** The column that holds a record's whole text. */
export const WHOLE_RECORD = '_record';

type MetadataReader = (hit: Hit, format: RecordFormat) => string | null;

const METADATA = new Map<string, MetadataReader>([
  [WHOLE_RECORD, ({ data }, format) => recordText(data.toString(), format)],
  ['_file', ({ file }) => file],
  ['_offset', ({ offset }) => String(offset)],
  ['_length', ({ length }) => String(length)],
  ['_fuzziness', ({ fuzziness }) => (fuzziness >= 0 ? String(fuzziness) : null)],
  ['_host', ({ host }) => host ?? null],
]);

/** Undefined for a column that reads a field. */
export function metadataReader({ name, field }: Column): MetadataReader | undefined {
  return field === undefined ? METADATA.get(name) : undefined;
}

export function dataColumns(columns: readonly Column[]): Column[] {
  return columns.filter((column) => !metadataReader(column));
}
