import { setTimeout as sleep } from 'node:timers/promises';
import { TEMP_SCHEMA } from '../../catalog/built-in.js';
import type { Compiled } from '../../dialect/compile.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Rows } from '../rows.js';
import type { SessionState } from '../session-state.js';
import { millisecondsOf } from '../settings/setting-values.js';
import { Execution, type Written } from './execution.js';

const LONGEST_PAUSE_MS = 100;

export async function runRead(compiled: Compiled, session: SessionState): Promise<Rows> {
  const execution = new Execution(compiled, session);
  try {
    return await execution.read();
  } catch (error) {
    await execution.end();
    throw error;
  }
}

export async function runWrite(
  compiled: Compiled,
  session: SessionState,
  { isTruncate = false } = {},
): Promise<Written> {
  assertMayWrite(compiled, session);
  const execution = new Execution(compiled, session, isTruncate);
  try {
    return await execution.write();
  } finally {
    await execution.end();
  }
}

/** A read-only transaction may still change its temporary tables, but not a source that one stands for. */
export function assertMayWrite(compiled: Compiled, session: SessionState): void {
  if (compiled.verb === 'SELECT') return;
  const target = session.names.catalog.find(compiled.relation.oid);
  if (target?.kind !== 'table' || target.schema !== TEMP_SCHEMA) session.assertWritable(compiled.verb);
}

/**
 * Where PostgreSQL waits for a row's lock, DuckDB fails at once. A transaction that has nothing to lose yet waits all
 * the same, by trying again.
 */
export async function waitingForOthers<Result>(
  session: SessionState,
  write: () => Promise<Result>,
): Promise<Result> {
  const { engine } = session.transaction;
  const mayRetry = !engine.holdsWrites && !engine.isRepeatable;
  const deadline = performance.now() + (millisecondsOf(session.settings.get('lock_timeout')) || Infinity);
  for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return await write();
    } catch (error) {
      if (!mayRetry || SluiceError.from(error).code !== SqlState.serializationFailure) throw error;
    }
    await engine.rollback();
    await sleep(pause * Math.random());
    session.signal.throwIfAborted();
    if (performance.now() > deadline)
      throw new SluiceError(SqlState.lockNotAvailable, 'canceling statement due to lock timeout');
  }
}
