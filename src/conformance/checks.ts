import { offersKeepAnswers } from './offer-check.js';
import {
  limitGivesEnough,
  pushdownKeepsAnswers,
  readsEveryValue,
  refusesWrongOption,
  selectiveFilterMovesLess,
} from './read-checks.js';
import type { Subject } from './subject.js';
import { Trial } from './trial.js';
import { rollbackSendsNothing, seesOwnPendingRows, writesEveryValue } from './write-checks.js';

const CHECKS = {
  'reads every value': readsEveryValue,
  'pushdown keeps answers': pushdownKeepsAnswers,
  'selective filter moves less': selectiveFilterMovesLess,
  'limit gives enough': limitGivesEnough,
  'joins, tops and groups keep answers': offersKeepAnswers,
  'refuses wrong option': refusesWrongOption,
  'writes every value': writesEveryValue,
  'rollback sends nothing': rollbackSendsNothing,
  'sees own pending rows': seesOwnPendingRows,
};

export type CheckName = keyof typeof CHECKS;

export interface ConformanceCheck {
  readonly name: CheckName;
  /** The subject's reason for not running it. */
  readonly skipped?: string;
  /** Rejects if the connector fails the check. Checks share a connection, so run one at a time. */
  run(): Promise<void>;
}

/** Every check, for any test runner. A connector inherits those that are added later, unless it opts out by name. */
export function conformanceChecks(subject: Subject): ConformanceCheck[] {
  const unknown = Object.keys(subject.skip ?? {}).find((name) => !Object.hasOwn(CHECKS, name));
  if (unknown !== undefined) throw new RangeError(`there is no check "${unknown}" to skip`);
  return (Object.keys(CHECKS) as CheckName[]).map((name) => ({
    name,
    skipped: subject.skip?.[name],
    run: async () => {
      const trial = await Trial.begin(subject);
      try {
        await CHECKS[name](trial);
      } finally {
        await trial.end();
      }
    },
  }));
}
