import { fillScans, withoutSummaryMarks } from '../../dialect/compilation.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import type { Connection } from '../../engine/connection.js';
import { emptyCopies } from '../../engine/understudy.js';
import type { PlanningContext } from '../planning-context.js';
import { optimisedPlan, type PlanOperator } from './plan-json.js';

/** From this many scans on, the real instance often fails to show a plan, which takes it ten times as long as planning. */
const MANY_SCANS = 3;

/** The plan over placeholders that have the relations' columns. Undefined where DuckDB cannot show it. */
export async function placeholderPlan(
  markedSql: string,
  relations: readonly ForeignRelation[],
  { connection, workspace, timeZone, usesLocalTables }: PlanningContext,
): Promise<PlanOperator | undefined> {
  const placeholders: string[] = [];
  for (const [index, { columns }] of relations.entries()) {
    const types = columns.map(({ type }) => type);
    placeholders.push(await workspace.database.placeholders.relation(connection, index, types));
  }
  const sql = fillScans(withoutSummaryMarks(markedSql), placeholders);
  const { database, signal } = workspace;
  const planOn = (planner: Connection): Promise<PlanOperator | undefined> =>
    optimisedPlan(sql, planner, signal);

  // Without local tables, the real instance knows nothing that the understudy does not.
  const isAlike = !usesLocalTables && relations.length >= MANY_SCANS;
  const plan =
    (await (isAlike ? database.understudy.standIn(timeZone, [], planOn) : undefined)) ??
    (await planOn(connection));
  if (plan) return plan;
  // This fails if the fault is the statement's.
  await connection.describe(sql);
  const copies = await emptyCopies(sql, connection, signal);
  const wasTried = isAlike && copies.length === 0;
  return wasTried ? undefined : database.understudy.standIn(timeZone, copies, planOn);
}
