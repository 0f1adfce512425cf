import type { Column } from '../../connectors/api/column.js';
import type { RowSet } from '../../connectors/api/table-connector.js';
import { toText } from '../../dialect/types/to-text.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import type { Connection } from '../../engine/connection.js';
import { encodeRows } from '../../engine/parts/encode-rows.js';
import type { Workspace } from '../../engine/parts/workspace.js';
import { rowsOf } from '../../types/row-batch.js';

/** A query's rows, for a connector to read. Its columns are those of `layout`. The connection's time zone must be UTC. */
export async function rowSetOf(
  query: string,
  layout: readonly Column[],
  connection: Connection,
  workspace: Workspace,
): Promise<RowSet> {
  const valueOf = (column: Column): string =>
    `staged.${columnAt(layout.findIndex(({ name }) => name === column.name))}`;
  const textOf = (column: Column): string => toText(valueOf(column), column.type);
  const select = (columns: readonly Column[], render: (column: Column) => string): string => {
    const values = columns.map((column, index) => `${render(column)} AS ${columnAt(index)}`);
    return `SELECT ${values.join(', ')} FROM (${query}) AS staged`;
  };
  const [counted] = await connection.all(`SELECT count(*) FROM (${query})`, workspace.signal);
  return {
    rowCount: Number(counted?.[0]),
    rows: async function* (columns) {
      const sql = select(columns, textOf);
      for await (const batch of connection.stream(sql, workspace.signal)) yield rowsOf(batch);
    },
    encode(columns, format, { where = [], after } = {}) {
      const conditions = where.map(
        ({ column, text }) => `(${textOf(column)}) ${text === null ? 'IS NULL' : `= ${quoteText(text)}`}`,
      );
      const sql = `${select(columns, valueOf)} WHERE ${['true', ...conditions].join(' AND ')}`;
      return encodeRows(connection, sql, columns, format, workspace, after);
    },
  };
}
