import { FAULT_CHECKS, type FaultCheck } from './faults/fault-checks.js';
import { FaultTrial } from './faults/fault-trial.js';
import { offersKeepAnswers } from './offer-check.js';
import {
  limitGivesEnough,
  pushdownKeepsAnswers,
  readsEveryValue,
  refusesWrongOption,
  selectiveFilterMovesLess,
} from './read-checks.js';
import { splitsCoverOnce } from './split-check.js';
import type { Subject } from './subject.js';
import { Trial } from './trial.js';
import { rollbackSendsNothing, seesOwnPendingRows, writesEveryValue } from './write-checks.js';

const CHECKS = {
  'reads every value': readsEveryValue,
  'pushdown keeps answers': pushdownKeepsAnswers,
  'selective filter moves less': selectiveFilterMovesLess,
  'limit gives enough': limitGivesEnough,
  'joins, tops and groups keep answers': offersKeepAnswers,
  'splits cover each row once': splitsCoverOnce,
  'refuses wrong option': refusesWrongOption,
  'writes every value': writesEveryValue,
  'rollback sends nothing': rollbackSendsNothing,
  'sees own pending rows': seesOwnPendingRows,
};

export type CheckName = keyof typeof CHECKS | keyof typeof FAULT_CHECKS;

type NamedRun = [name: string, run: () => Promise<void>];

export interface ConformanceCheck {
  readonly name: CheckName;
  /** The subject's reason for not running it. */
  readonly skipped?: string;
  /** Rejects if the connector fails the check. Checks share a connection, so run one at a time. */
  run(): Promise<void>;
}

/** Every check, for any test runner. A connector inherits those that are added later, unless it opts out by name. */
export function conformanceChecks(subject: Subject): ConformanceCheck[] {
  const known = { ...CHECKS, ...FAULT_CHECKS };
  const unknown = Object.keys(subject.skip ?? {}).find((name) => !Object.hasOwn(known, name));
  if (unknown !== undefined) throw new RangeError(`there is no check "${unknown}" to skip`);
  const usual = Object.entries(CHECKS).map(([name, check]): NamedRun => [
    name,
    async () => within(await Trial.begin(subject), check),
  ]);
  return [...usual, ...faultRuns(subject)].map(([name, run]) => ({
    name: name as CheckName,
    skipped: subject.skip?.[name as CheckName],
    run,
  }));
}

function faultRuns(subject: Subject): NamedRun[] {
  const { network } = subject;
  if (!network) return [];
  let shared: Promise<Trial> | undefined;
  const runIn = (trial: Trial, check: FaultCheck): Promise<void> =>
    within(trial, () => {
      const faulty = new FaultTrial(trial, network);
      return check.run(faulty).finally(() => faulty.end());
    });
  const run = async (check: FaultCheck): Promise<void> => {
    if (!check.places) return runIn(await (shared ??= Trial.begin(subject)), check);
    for (const place of check.places.slice(0, network.exhaustive ? undefined : 1))
      await runIn(await Trial.begin(subject, place === 'one file'), check);
  };
  return Object.entries<FaultCheck>(FAULT_CHECKS)
    .filter(([, { protocol = network.protocol }]) => protocol === network.protocol)
    .map(([name, check]) => [name, () => run(check)]);
}

async function within(trial: Trial, check: (trial: Trial) => Promise<void>): Promise<void> {
  try {
    await check(trial);
  } finally {
    await trial.end();
  }
}
