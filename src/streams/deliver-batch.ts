import type { Stream } from '../catalog/objects.js';
import { sourceOf } from '../catalog/sources/source-of.js';
import type { StreamBatch } from '../connectors/api/table-connector.js';
import { present } from '../dialect/ast.js';
import type { Database } from '../engine/database.js';
import { unsupported } from '../errors/sluice-error.js';
import { StatementWork } from '../session/execution/statement-work.js';
import type { SessionState } from '../session/session-state.js';
import { rowSetOf } from '../session/transaction/row-set.js';
import { outboxOf, storeSql, type Checkpoint } from './checkpoint.js';

/**
 * Sends the outbox to the sink, and then clears it. Sluice may die between the two, so the sink can get a batch more
 * than once, but always with the same id and the same rows in the same order.
 */
export async function deliverBatch(
  stream: Stream,
  checkpoint: Checkpoint,
  isRepeat: boolean,
  session: SessionState,
): Promise<Checkpoint> {
  const { pending, ...before } = checkpoint;
  const { commitId, rowCount, columns } = present(pending);
  const { services, names } = session;
  const sink = names.catalog.get('foreign', stream.sink);
  names.access.require('insert', sink);
  const { connector, table } = sourceOf(
    { ...sink, columns },
    stream.owner,
    names.catalog,
    services.connectors,
  );
  const batch = batchOf(stream, checkpoint, isRepeat, services.database);
  const connection = await session.link.connection('UTC');
  await StatementWork.during(services, session.signal, (work) =>
    work.calling(table.name, async () => {
      if (!connector.insert) throw unsupported(`writing through connector "${connector.name}"`);
      const rows = await rowSetOf(`FROM ${outboxOf(stream.id)}`, columns, connection, work);
      return connector.insert(table, { ...rows, commitId, batch }, work);
    }),
  );
  const after = { ...before, rows: before.rows + rowCount };
  await connection.run(`BEGIN; ${storeSql(stream.id, after)}; COMMIT`);
  return after;
}

function batchOf({ id }: Stream, checkpoint: Checkpoint, isRepeat: boolean, database: Database): StreamBatch {
  const pending = present(checkpoint.pending);
  const notes = { ...pending.notes };
  let stored: Promise<unknown> = Promise.resolve();
  const store = (): Promise<unknown> =>
    database.withConnection((connection) =>
      connection.run(`BEGIN; ${storeSql(id, { ...checkpoint, pending: { ...pending, notes } })}; COMMIT`),
    );
  return {
    streamId: id,
    number: checkpoint.batches,
    time: new Date(present(checkpoint.lastBatchTime)),
    isRepeat,
    notes: pending.notes ?? {},
    async keepNote(name, text) {
      notes[name] = text;
      await (stored = stored.then(store));
    },
  };
}
