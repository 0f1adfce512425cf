import type { Column } from '../../api/column.js';
import type { Hit } from '../client/search.js';

const METADATA = new Map<string, (hit: Hit) => string | null>([
  ['_file', ({ file }) => file],
  ['_offset', ({ offset }) => String(offset)],
  ['_length', ({ length }) => String(length)],
  ['_fuzziness', ({ fuzziness }) => (fuzziness >= 0 ? String(fuzziness) : null)],
  ['_host', ({ host }) => host ?? null],
]);

/** Undefined for a column that reads a field. */
export function metadataReader({ name, field }: Column): ((hit: Hit) => string | null) | undefined {
  return field === undefined ? METADATA.get(name) : undefined;
}

export function dataColumns(columns: readonly Column[]): Column[] {
  return columns.filter((column) => !metadataReader(column));
}
