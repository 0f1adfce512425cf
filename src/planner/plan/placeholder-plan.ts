import { fillScans, withoutSummaryMarks } from '../../dialect/compilation.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import type { PlanningContext } from '../planning-context.js';
import { optimisedPlan, type PlanOperator } from './plan-json.js';

/** The plan over placeholders that have the relations' columns. Undefined where DuckDB cannot show it. */
export async function placeholderPlan(
  markedSql: string,
  relations: readonly ForeignRelation[],
  { connection, workspace }: PlanningContext,
): Promise<PlanOperator | undefined> {
  const placeholders: string[] = [];
  for (const [index, { columns }] of relations.entries()) {
    const types = columns.map(({ type }) => type);
    placeholders.push(await workspace.database.placeholders.relation(connection, index, types));
  }
  const sql = fillScans(withoutSummaryMarks(markedSql), placeholders);
  const { database, signal } = workspace;
  const plan = await optimisedPlan(sql, connection, signal);
  if (plan) return plan;
  // This fails if the fault is the statement's.
  await connection.describe(sql);
  return database.understudy.standIn(connection, sql, signal, (other) => optimisedPlan(sql, other, signal));
}
