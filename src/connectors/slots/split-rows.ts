import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Column } from '../api/column.js';
import type { EncodeOptions, InsertRequest } from '../api/table-connector.js';
import { partitionFolder, type Partitions } from './partitions.js';

/** Each is a file and an upload of its own. */
const MAX_PARTITIONS = 2000;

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
  const keys = partitionBy?.map((name) => columnNamed(name, columns)) ?? existing.among(columns);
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
    if (groups.size > MAX_PARTITIONS) {
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `a commit can write at most ${MAX_PARTITIONS} partitions`,
      );
    }
  }
  return { stored, groups: [...groups.values()] };
}

function columnNamed(name: string, columns: readonly Column[]): Column {
  const column =
    columns.find((each) => each.name === name) ?? columns.find((each) => each.name === name.toLowerCase());
  if (column) return column;
  throw new SluiceError(SqlState.undefinedColumn, `column "${name}" of "partition_by" does not exist`);
}
