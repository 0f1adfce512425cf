import { setTimeout } from 'node:timers/promises';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { unknownOutcome } from '../../slots/unknown-outcome.js';
import type { Action, CommitInfo } from '../log/actions.js';
import type { DeltaLog } from '../log/delta-log.js';
import { logName } from '../log/log-listing.js';
import type { Snapshot } from '../log/snapshot.js';
import { assertCommitsAtomically, fileOf, putIfAbsent } from './atomic-store.js';
import { DataFiles } from './data-files.js';
import { checkpointIfDue } from './write-checkpoint.js';

const MOST_ATTEMPTS = 50;
const LONGEST_PAUSE_MS = 500;

export interface Version {
  readonly info: Pick<CommitInfo, 'operation' | 'operationParameters' | 'isBlindAppend'>;
  readonly actions: readonly Action[];
}

/** Gives the version that should follow `base`, which is absent where there is no table, or nothing to leave it as it is. */
type Plan = (base: Snapshot | undefined, files: DataFiles) => Promise<Version | undefined>;

/**
 * Adds one version to the log. A writer that loses the version to another plans again on top of the winner's, so the
 * result is always that of one after the other, and only the plan itself can find a conflict.
 */
export async function commit(log: DeltaLog, txnId: string, plan: Plan): Promise<void> {
  const { folder } = log;
  await assertCommitsAtomically(folder);
  const files = new DataFiles(folder);
  let kept: readonly Action[] = [];
  try {
    for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
      const base = await log.latest();
      const planned = await plan(base, files);
      if (!planned) return;
      const commitInfo = {
        timestamp: Date.now(),
        ...planned.info,
        readVersion: base?.version,
        engineInfo: 'Sluice',
        txnId,
      };
      const version = (base?.version ?? -1) + 1;
      // While it is not known whether the version was taken, its files must stay.
      kept = planned.actions;
      if (await claim(log, version, commitInfo, planned.actions))
        return await checkpointIfDue(log, base, version);
      kept = [];
      await setTimeout(Math.random() * Math.min(10 * 2 ** attempt, LONGEST_PAUSE_MS));
    }
    throw new SluiceError(
      SqlState.serializationFailure,
      `other writers came first ${MOST_ATTEMPTS} times in a row`,
      {
        hint: 'Nothing was written. Run the transaction again.',
      },
    );
  } finally {
    await files.discardAllBut(kept);
  }
}

/** A put whose reply is lost may have happened, so the commit that is there has the last word. */
async function claim(
  log: DeltaLog,
  version: number,
  commitInfo: CommitInfo,
  actions: readonly Action[],
): Promise<boolean> {
  const content = fileOf(
    [{ commitInfo }, ...actions].map((action) => `${JSON.stringify(action)}\n`).join(''),
  );
  let failure: SluiceError | undefined;
  try {
    if (await putIfAbsent(log.folder, logName(log.folder, version, '.json'), content)) return true;
  } catch (error) {
    failure = SluiceError.from(error, SqlState.fdwError);
  }
  try {
    return (await log.commit(version)).some((action) => action.commitInfo?.txnId === commitInfo.txnId);
  } catch (error) {
    // A cancel may have come while the put was on its way.
    if (failure && !failure.details.transient && !log.folder.context.signal.aborted) throw failure;
    throw unknownOutcome(`version ${version} was committed`, failure ?? error);
  }
}
