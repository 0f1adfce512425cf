import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import type { RowSet } from '../../api/table-connector.js';
import type { Session } from '../database.js';
import { remoteColumn, type RemoteColumn, type RemoteTable } from '../remote-table.js';
import type { Link } from '../sessions/link.js';
import { nameOf, writableTargetOf } from '../target.js';
import { fittingRows } from './fitting-rows.js';

/** Adds the rows as `save_mode` says. */
export async function insertRows(
  { options, dialect }: Link,
  session: Session,
  remote: RemoteTable,
  columns: readonly Column[],
  rows: RowSet,
): Promise<void> {
  const { source } = remote;
  const mode = options.save_mode;
  if (mode !== 'append') await session.query(dialect.lockTable(source));
  // Unlike TRUNCATE, this lets readers see the old rows until the commit.
  if (mode === 'overwrite') await session.query(`DELETE FROM ${source}`);
  else if (mode !== 'append' && (await session.query(`SELECT 1 FROM ${source} LIMIT 1`)).length > 0) {
    if (mode === 'ignore') return;
    const name = nameOf(writableTargetOf(options));
    throw new SluiceError(
      SqlState.duplicateTable,
      `${name} already exists with rows, and save_mode is 'error'`,
    );
  }
  if (rows.rowCount === 0) return;

  const written: (RemoteColumn & { column: Column })[] = [];
  for (const column of columns) {
    const there = remoteColumn(remote, column);
    if (!(await isLeftToSource(there, column, rows))) written.push({ ...there, column });
  }
  if (written.length === 0)
    throw new SluiceError(SqlState.nullValueNotAllowed, 'no column has a value to write');
  await session.write(
    { table: source, columns: written, takesBulk: remote.takesBulk },
    fittingRows(rows, written),
  );
}

/** An INSERT that leaves a column out makes it NULL. Where the source would refuse that, it gives its default. */
async function isLeftToSource(there: RemoteColumn, column: Column, rows: RowSet): Promise<boolean> {
  if (there.isGenerated) return true;
  if (there.isNullable || !there.hasDefault) return false;
  let isAllNull = true;
  for await (const batch of rows.rows([column])) isAllNull &&= batch.every(([text]) => text === null);
  return isAllNull;
}
