import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Column } from '../api/column.js';
import { assertPartitionCount } from '../api/partition-limit.js';
import type { EncodeOptions, InsertRequest } from '../api/table-connector.js';
import { columnsNamed } from './columns-named.js';
import { partitionFolder, type Partitions } from './partitions.js';

interface RowGroup extends Pick<EncodeOptions, 'where'> {
  readonly folders: readonly string[];
}

/** The partitions that a commit's rows go to, and the columns that are left for the files to store. */
export async function splitRows(
  columns: readonly Column[],
  partitionBy: readonly string[] | undefined,
  existing: Partitions,
  request: InsertRequest,
): Promise<{ stored: Column[]; groups: RowGroup[] }> {
  const keys = partitionBy ? columnsNamed('partition_by', partitionBy, columns) : existing.among(columns);
  const stored = columns.filter((column) => !keys.includes(column));
  if (stored.length === 0) {
    throw new SluiceError(SqlState.invalidTableDefinition, 'no column is left for the files to store');
  }
  if (keys.length === 0) return { stored, groups: [{ folders: [] }] };

  const groups = new Map<string, RowGroup>();
  for await (const rows of request.rows(keys)) {
    for (const row of rows) {
      const id = JSON.stringify(row);
      if (groups.has(id)) continue;
      const where = keys.map((column, index) => ({ column, text: row[index] ?? null }));
      groups.set(id, {
        where,
        folders: where.map(({ column, text }) => partitionFolder(column.field ?? column.name, text)),
      });
    }
    assertPartitionCount(groups.size);
  }
  return { stored, groups: [...groups.values()] };
}
