import { randomUUID } from 'node:crypto';
import type { RowSet } from '../../connectors/api/table-connector.js';
import type { Connection } from '../../engine/connection.js';
import type { StatementWork } from '../execution/statement-work.js';
import { rowSetOf } from './row-set.js';
import { insertedRowsSql, loggedRowsSql } from './stage-sql.js';
import type { Stage } from './stage.js';

/** Hands a stage's changes to its connector. The connection's time zone must be UTC. */
export async function sendStage(stage: Stage, connection: Connection, work: StatementWork): Promise<void> {
  const { source, isWritten, removed, log } = stage;
  const { connector, table } = source;
  const rowSet = (query: string): Promise<RowSet> =>
    rowSetOf(query, [...table.columns, ...(log?.key ?? [])], connection, work);
  const commitId = randomUUID();
  // The IN of an upsert is a join, which keeps no order.
  const inserted = `SELECT * FROM ${insertedRowsSql(stage)}${stage.upsertKey ? ' ORDER BY rowid' : ''}`;
  const insert = isWritten ? { ...(await rowSet(inserted)), commitId } : undefined;

  await work.calling(table.name, async () => {
    if (log) {
      const deleted = await rowSet(loggedRowsSql(stage, log, 'deleted'));
      const updated = await rowSet(loggedRowsSql(stage, log, 'updated'));
      const assigned = table.columns.filter((_, index) => log.assigned.includes(index));
      await connector.changeRows?.(
        table,
        { commitId, key: log.key, deleted, updated, assigned, insert },
        work,
      );
    } else if (removed.length > 0)
      await connector.removeParts?.(table, { commitId, parts: removed, insert }, work);
    else if (insert) await connector.insert?.(table, insert, work);
  });
}
