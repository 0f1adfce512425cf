import { randomUUID } from 'node:crypto';
import type { Stream } from '../catalog/objects.js';
import type { Compiled } from '../dialect/compile.js';
import { runWrite } from '../session/execution/run-statement.js';
import { StatementWork } from '../session/execution/statement-work.js';
import type { SessionState } from '../session/session-state.js';
import { insertedInOrderSql } from '../session/transaction/stage-sql.js';
import { outboxOf, storeSql, type Checkpoint } from './checkpoint.js';
import { sourceChanges } from './source-changes.js';

interface BatchListener {
  /** The source has answered, and `lag` is what waits behind the batch that is being made. */
  sawLag(lag: number): void;
  committed(checkpoint: Checkpoint): void;
}

/**
 * Runs the INSERT over what is new. Its result and the new position are committed together: in the sink if that is a
 * local table, and else in the outbox. Gives the milliseconds after which more of what is waiting can be taken.
 */
export function takeBatch(
  stream: Stream,
  before: Checkpoint,
  session: SessionState,
  notices: readonly string[],
  listener: BatchListener,
): Promise<number> {
  return StatementWork.during(session.services, session.signal, async (work) => {
    const { compiled, changes, narrowed } = await sourceChanges(stream, before.position, session, work);
    const { position, isEmpty, lag, warning, readyIn = Infinity } = changes;
    // Until the batch is committed, at least one of the things that wait is in it.
    listener.sawLag(isEmpty ? lag : lag + 1);
    if (isEmpty && position === before.position) return readyIn;

    session.narrowedSources.set(stream.source, narrowed);
    const counts = isEmpty ? undefined : await insert(stream, compiled, before, session);
    const message = [warning ?? [], ...notices].flat().join('; ');
    const lastWarning = message ? { message, time: Date.now() } : before.lastWarning;
    const after: Checkpoint = { ...before, ...counts, lastWarning, position };
    await commit(stream, after, session);
    listener.committed(after);
    listener.sawLag(lag);
    await work.calling(narrowed.table.name, async () => changes.acknowledge?.());
    return !isEmpty && lag > 0 ? 0 : readyIn;
  });
}

async function insert(
  stream: Stream,
  compiled: Compiled,
  before: Checkpoint,
  session: SessionState,
): Promise<Partial<Checkpoint>> {
  const { rowCount } = await runWrite(compiled, session);
  const counted = { batches: before.batches + 1, lastBatchTime: Date.now() };
  const { engine, staged } = session.transaction;
  const [stage] = staged.filled();
  if (!stage || rowCount === 0) return { ...counted, rows: before.rows + rowCount };

  await engine.beginWrite();
  const connection = await session.link.connection();
  await connection.run(`CREATE TABLE ${outboxOf(stream.id)} AS ${insertedInOrderSql(stage)}`, session.signal);
  return { ...counted, pending: { commitId: randomUUID(), rowCount, columns: stage.table.columns } };
}

/** Fails if the stream has been changed or dropped meanwhile. */
async function commit(stream: Stream, checkpoint: Checkpoint, session: SessionState): Promise<void> {
  const { engine } = session.transaction;
  await engine.beginWrite();
  await (await session.link.connection()).run(storeSql(stream.id, checkpoint));
  await engine.commit({ ...engine.asCommit(), changes: new Map(), originals: [stream] });
}
