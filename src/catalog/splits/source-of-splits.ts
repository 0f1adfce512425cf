import { Readable } from 'node:stream';
import type { Column } from '../../connectors/api/column.js';
import { scanningBy } from '../sources/scanning-by.js';
import type { Source } from '../sources/source-of.js';
import { splitsOf } from './splits-of.js';

/** A table's splits, as a table with the columns of `sluice.splits`. */
export function sourceOfSplits(
  { connector, table }: Source,
  columns: readonly Column[],
  count: number,
): Source {
  const splitting = scanningBy(connector, async (_, request, context) => {
    const divisions = (count > 1 && (await connector.divide?.(table, count, context))) || [];
    const splits = splitsOf(divisions, [...table.columns, ...(connector.splitColumns ?? [])], count);
    const rows = splits.map((split, index) => {
      const values: Record<string, string | number> = { split: index + 1, ...split };
      return request.columns.map(({ name }) => String(values[name]));
    });
    return {
      parts: [{ kind: 'rows', name: 'splits', read: () => Readable.from([{ rows, bytes: 0 }]) }],
      unfiltered: true,
    };
  });
  return { connector: splitting, table: { ...table, columns } };
}
