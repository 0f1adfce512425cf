import { randomUUID } from 'node:crypto';
import type { Column } from '../../connectors/api/column.js';
import type { InsertRequest } from '../../connectors/api/table-connector.js';
import { toText } from '../../dialect/types/to-text.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import type { Connection } from '../../engine/connection.js';
import { encodeRows } from '../../engine/parts/encode-rows.js';
import { rowsOf } from '../../types/row-batch.js';
import type { StatementWork } from '../execution/statement-work.js';
import type { Stage } from './staged-rows.js';

/** Hands a stage's rows to its connector. The connection's time zone must be UTC. */
export function sendStage(
  { source, storage, rowCount }: Stage,
  connection: Connection,
  work: StatementWork,
): Promise<void> {
  const { connector, table } = source;
  const select = (columns: readonly Column[], render: (sql: string, column: Column) => string): string => {
    const values = columns.map((column, index) => {
      const position = table.columns.findIndex(({ name }) => name === column.name);
      return `${render(`staged.${columnAt(position)}`, column)} AS ${columnAt(index)}`;
    });
    return `SELECT ${values.join(', ')} FROM ${storage} AS staged`;
  };
  const request: InsertRequest = {
    commitId: randomUUID(),
    rowCount,
    rows: async function* (columns) {
      const sql = select(columns, (value, { type }) => toText(value, type));
      for await (const batch of connection.stream(sql, work.signal)) yield rowsOf(batch);
    },
    encode: (columns, format) =>
      encodeRows(
        connection,
        select(columns, (value) => value),
        columns,
        format,
        work,
      ),
  };
  return work.calling(table.name, async () => connector.insert?.(table, request, work));
}
