import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { TableScan } from '../../planner/scan/table-scan.js';
import type { SessionState } from '../session-state.js';

/** Tells the client how many bad rows each table has lost, and logs them. A file that was read twice counts once. */
export function reportRejects(scans: Iterable<TableScan>, session: SessionState): void {
  const { processId, statementStart } = session;
  const tables = new Map<string, { name: string; counts: Map<string, number> }>();
  for (const { relation, rejects } of scans) {
    if (rejects.counts.size === 0) continue;
    const { oid, name, reader: role } = relation;
    const key = `${oid} ${role}`;
    const earlier = tables.get(key)?.counts ?? new Map<string, number>();
    const fresh = rejects.kept.filter(({ file }) => !earlier.has(file));
    session.services.rejectLog.add(
      fresh.map((reject) => ({ ...reject, processId, role, statementStart, table: name })),
    );
    tables.set(key, { name, counts: new Map([...earlier, ...rejects.counts]) });
  }
  for (const { name, counts } of tables.values()) {
    const count = [...counts.values()].reduce((sum, each) => sum + each);
    const message = `table "${name}": skipped ${count} bad ${count === 1 ? 'row' : 'rows'}`;
    session.notice(
      'NOTICE',
      new SluiceError(SqlState.successfulCompletion, message, { hint: 'See the view sluice.rejects.' }),
    );
  }
}
