import type { Column } from '../../connectors/api/column.js';
import type { TableConnector } from '../../connectors/api/table-connector.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Source } from './source-of.js';

/** A table's slots, as a table with these columns. */
export function sourceOfSlots({ connector, table }: Source, columns: readonly Column[]): Source {
  const scan = connector.scanSlots?.bind(connector);
  if (!scan) throw new SluiceError(SqlState.wrongObjectType, `"${table.name}" is not a table of files`);
  const listing: TableConnector = { ...connector, scan };
  return { connector: listing, table: { ...table, columns } };
}
