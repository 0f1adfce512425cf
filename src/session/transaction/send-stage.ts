import { randomUUID } from 'node:crypto';
import type { Column } from '../../connectors/api/column.js';
import type { InsertRequest } from '../../connectors/api/table-connector.js';
import { toText } from '../../dialect/types/to-text.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import type { Connection } from '../../engine/connection.js';
import { encodeRows } from '../../engine/parts/encode-rows.js';
import { rowsOf } from '../../types/row-batch.js';
import type { StatementWork } from '../execution/statement-work.js';
import type { Stage } from './staged-rows.js';

/** Hands a stage's changes to its connector. The connection's time zone must be UTC. */
export function sendStage(
  { source, storage, rowCount, isWritten, removed }: Stage,
  connection: Connection,
  work: StatementWork,
): Promise<void> {
  const { connector, table } = source;
  const valueOf = (column: Column): string =>
    `staged.${columnAt(table.columns.findIndex(({ name }) => name === column.name))}`;
  const textOf = (column: Column): string => toText(valueOf(column), column.type);
  const select = (columns: readonly Column[], render: (column: Column) => string): string => {
    const values = columns.map((column, index) => `${render(column)} AS ${columnAt(index)}`);
    return `SELECT ${values.join(', ')} FROM ${storage} AS staged`;
  };
  const request: InsertRequest = {
    commitId: randomUUID(),
    rowCount,
    rows: async function* (columns) {
      const sql = select(columns, textOf);
      for await (const batch of connection.stream(sql, work.signal)) yield rowsOf(batch);
    },
    encode(columns, format, { where = [], after } = {}) {
      const conditions = where.map(
        ({ column, text }) => `(${textOf(column)}) ${text === null ? 'IS NULL' : `= ${quoteText(text)}`}`,
      );
      const sql = `${select(columns, valueOf)} WHERE ${['true', ...conditions].join(' AND ')}`;
      return encodeRows(connection, sql, columns, format, work, after);
    },
  };
  const removal = { commitId: request.commitId, parts: removed, insert: isWritten ? request : undefined };
  return work.calling(table.name, async () =>
    removed.length > 0
      ? connector.removeParts?.(table, removal, work)
      : connector.insert?.(table, request, work),
  );
}
