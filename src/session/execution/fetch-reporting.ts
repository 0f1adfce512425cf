import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { StatementPlan } from '../../planner/statement-plan.js';
import { progressOf } from '../activity/source-use.js';
import type { SessionState } from '../session-state.js';
import { millisecondsOf } from '../settings/setting-values.js';

/** Fetches a plan's scans where the session's activity, its client and the log can see how far they are. */
export async function fetchReporting(plan: StatementPlan, session: SessionState): Promise<string> {
  const scans = [...plan.scans.values()];
  session.scans?.push(...scans);
  const report = (): void => {
    const progress = progressOf(scans);
    if (progress)
      session.notice('NOTICE', new SluiceError(SqlState.successfulCompletion, `fetching ${progress}`));
  };
  const interval = millisecondsOf(session.settings.get('sluice.progress_interval'));
  const timer = interval > 0 ? setInterval(report, interval) : undefined;
  const sql = await plan.fetch().finally(() => clearInterval(timer));
  if (session.settings.isOn('sluice.count_rows')) await Promise.all(scans.map((scan) => scan.countRows()));
  return sql;
}
