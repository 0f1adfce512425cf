import type { ForeignTable } from '../../catalog/objects.js';
import type { Source } from '../../catalog/sources/source-of.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import type { Write } from '../../dialect/write/target.js';
import { unsupported, type SluiceError } from '../../errors/sluice-error.js';
import type { SessionState } from '../session-state.js';
import type { Stage } from '../transaction/stage.js';
import { PartDeletion } from './part-deletion.js';
import { RowChange } from './row-change.js';
import type { StatementScans } from './statement-scans.js';
import type { StatementWork } from './statement-work.js';

/** An INSERT, UPDATE or DELETE on a connector's table. It changes only the transaction's stage. */
export interface SourceWrite {
  /** What DuckDB is to run, but for the marks of its scans. */
  readonly sql: string;
  /** Follows that, with the number of rows that it wrote. Gives the number for the statement's tag. */
  finish(rowCount: number): Promise<number>;
}

interface WriteContext {
  readonly session: SessionState;
  readonly scans: StatementScans;
  readonly work: StatementWork;
  /** It is a DELETE of all rows, which need not be counted. */
  readonly isTruncate: boolean;
}

export async function beginSourceWrite(
  write: Write,
  relation: ForeignRelation,
  table: ForeignTable,
  context: WriteContext,
): Promise<SourceWrite> {
  const { session, scans, work, isTruncate } = context;
  const { engine, staged } = session.transaction;
  engine.beginStaging();
  const source = scans.sourceOf(relation);
  const { connector } = source;
  const refusal = (action: string, hint?: string): SluiceError =>
    unsupported(`table "${table.name}": ${action} through connector "${table.connector}"`, hint);
  if (write.verb === 'INSERT' && !connector.insert) throw refusal('writing');

  const stage =
    staged.find(table.oid, relation.reader, write.verb === 'INSERT') ??
    (await staged.begin({
      table,
      writer: relation.reader,
      source,
      upsertKey: await upsertKeyOf(source, work),
    }));
  if (!write.change) return insertion(write, stage);

  // Dropping every part is cheaper than naming every row.
  const takesParts = connector.removeParts && !stage.log && (isTruncate || stage.removed.length > 0);
  const key = takesParts
    ? undefined
    : (stage.log?.key ??
      (await work.calling(table.name, async () => connector.rowKey?.(source.table, work))));
  if (key) return RowChange.begin(write, write.change, scans.addKeyed(relation, key), key, stage, session);

  if (write.verb === 'UPDATE') {
    const hint = 'INSERT the new rows and DELETE the old ones in one transaction.';
    throw stage.removed.length > 0
      ? unsupported(`table "${table.name}": UPDATE after TRUNCATE or DELETE in one transaction`)
      : refusal('updating', connector.removeParts && hint);
  }
  if (!connector.removeParts) throw refusal('deleting');
  if (write.columns) throw refusal('DELETE ... RETURNING', 'SELECT the rows first.');
  const deletion = new PartDeletion(stage, session, work);
  return {
    sql: write.sql(await deletion.prepare(write.change.tested)),
    finish: () => deletion.finish(!isTruncate),
  };
}

function insertion(write: Write, stage: Stage): SourceWrite {
  return {
    sql: write.sql(stage.storage),
    finish(rowCount) {
      stage.rowCount += rowCount;
      stage.isWritten = true;
      return Promise.resolve(rowCount);
    },
  };
}

async function upsertKeyOf({ connector, table }: Source, work: StatementWork): Promise<number[] | undefined> {
  const key = await work.calling(table.name, async () => connector.upsertKey?.(table, work));
  const positions = key?.map((column) => table.columns.findIndex(({ name }) => name === column.name));
  return positions?.length && !positions.includes(-1) ? positions : undefined;
}
