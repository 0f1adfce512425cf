import { randomUUID } from 'node:crypto';
import type { TableWrite } from '../../connectors/api/row-changes.js';
import type { RowSet } from '../../connectors/api/table-connector.js';
import type { Connection } from '../../engine/connection.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { StatementWork } from '../execution/statement-work.js';
import { rowSetOf } from './row-set.js';
import { insertedInOrderSql, loggedRowsSql } from './stage-sql.js';
import type { Stage } from './stage.js';

type StageGroup = readonly [Stage, ...Stage[]];

/** The stages that one transaction of a source can take, in the order of each group's first. */
export function groupStages(stages: readonly Stage[]): StageGroup[] {
  const groups = new Map<Stage | string, StageGroup>();
  for (const stage of stages) {
    const { connector, table } = stage.source;
    const shared = connector.writeTogether && stage.removed.length === 0 && connector.transactionKey?.(table);
    const key = shared ? `${connector.name} ${shared}` : stage;
    const earlier = groups.get(key);
    groups.set(key, earlier ? [...earlier, stage] : [stage]);
  }
  return [...groups.values()];
}

/** Hands a group's changes to its connector. The connection's time zone must be UTC. */
export async function sendStages(
  group: StageGroup,
  connection: Connection,
  work: StatementWork,
): Promise<void> {
  const [{ source, removed, isWritten }] = group;
  const { connector, table } = source;
  const writes: TableWrite<unknown>[] = [];
  for (const stage of group) writes.push(await writeOf(stage, connection, work));
  if (writes.length > 1) {
    return connector.writeTogether?.(writes, work).catch((error: unknown) => {
      work.signal.throwIfAborted();
      throw SluiceError.from(error, SqlState.fdwError);
    });
  }
  await work.calling(table.name, async () => {
    for (const { kind, request } of writes) {
      if (kind === 'change') await connector.changeRows?.(table, request, work);
      else if (removed.length === 0) await connector.insert?.(table, request, work);
      else {
        const removal = {
          commitId: request.commitId,
          parts: removed,
          insert: isWritten ? request : undefined,
        };
        await connector.removeParts?.(table, removal, work);
      }
    }
  });
}

async function writeOf(
  stage: Stage,
  connection: Connection,
  work: StatementWork,
): Promise<TableWrite<unknown>> {
  const { source, isWritten, log } = stage;
  const { table } = source;
  const rowSet = (query: string): Promise<RowSet> =>
    rowSetOf(query, [...table.columns, ...(log?.key ?? [])], connection, work);
  const commitId = randomUUID();
  const insert = { ...(await rowSet(insertedInOrderSql(stage))), commitId };
  if (!log) return { kind: 'insert', table, request: insert };
  const request = {
    commitId,
    key: log.key,
    deleted: await rowSet(loggedRowsSql(stage, log, 'deleted')),
    updated: await rowSet(loggedRowsSql(stage, log, 'updated')),
    assigned: table.columns.filter((_, index) => log.assigned.includes(index)),
    insert: isWritten ? insert : undefined,
  };
  return { kind: 'change', table, request };
}
