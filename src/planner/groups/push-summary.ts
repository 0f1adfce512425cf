import { constantsTakenBy } from '../../catalog/sources/constants-taken.js';
import type { Source } from '../../catalog/sources/source-of.js';
import type { AggregateRequest } from '../../connectors/api/offers.js';
import { columnsIn, scanMark, scansIn, type Compilation } from '../../dialect/compilation.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import type { Summary } from '../../dialect/query/summary.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { placeholderPlan } from '../plan/placeholder-plan.js';
import type { PlanningContext } from '../planning-context.js';
import { relationsOf } from '../relation/relations-of.js';
import { pipelineOf } from '../scan/scan-needs.js';
import { groupRequest, inputNames, mergeSql } from './group-request.js';
import { sourceOfGroups } from './source-of-groups.js';

export interface MarkedStatement {
  readonly sql: string;
  /** By the number in each scan's mark. */
  readonly relations: readonly ForeignRelation[];
}

export interface PushedSummary {
  /** Its last relation is that of the groups. */
  readonly statement: MarkedStatement;
  readonly source: Source;
  readonly request: AggregateRequest;
}

/** The statement with one of its summaries read from the source's groups. Undefined if it cannot be. */
export async function pushSummary(
  summary: Summary,
  { sql, relations }: MarkedStatement,
  { commonTables }: Pick<Compilation, 'commonTables'>,
  isNeeded: (scan: number) => boolean,
  context: PlanningContext,
): Promise<PushedSummary | undefined> {
  const input = withDefinitions(
    `SELECT ${inputNames(summary).join(', ') || '1'}${summary.source}`,
    commonTables,
  );
  const [scan = -1, another] = scansIn(input);
  const relation = relations[scan];
  if (!relation || another !== undefined || !isNeeded(scan) || !sql.includes(summary.source))
    return undefined;
  if (relation.call || relation.about || relation.splitColumns?.length || context.hasPendingChanges(relation))
    return undefined;
  const table = context.sourceOf(relation);
  if (!table.connector.aggregate) return undefined;

  // The input of a subquery does not bind by itself if it names a column of the query around it.
  const plan = await placeholderPlan(input, relations, context).catch(() =>
    context.workspace.signal.throwIfAborted(),
  );
  const [root] = plan ? relationsOf(plan) : [];
  const pipeline = root && pipelineOf(root);
  const predicates = {
    columns: table.table.columns,
    isUtc: context.timeZone === 'UTC',
    ...constantsTakenBy(table.connector),
  };
  const request = pipeline && groupRequest(summary, pipeline, predicates);
  if (!request) return undefined;
  const source = await sourceOfGroups(table, request, context.connectorContext).catch((error: unknown) => {
    context.workspace.signal.throwIfAborted();
    throw SluiceError.from(error, SqlState.fdwError).within(`table "${relation.name}"`);
  });
  if (!source) return undefined;

  const statement = {
    sql: merged(sql, summary, request, relations.length),
    relations: [...relations, { ...relation, columns: source.table.columns }],
  };
  return { statement, source, request };
}

/** The query after the WITH queries that it needs. Each needs only such as were compiled before it. */
function withDefinitions(query: string, commonTables: ReadonlyMap<string, string>): string {
  const needed: string[] = [];
  for (const [name, definition] of [...commonTables].reverse())
    if ([query, ...needed].some((sql) => columnsIn(sql).has(name))) needed.unshift(definition);
  return needed.length > 0 ? `WITH ${needed.join(', ')} ${query}` : query;
}

function merged(
  sql: string,
  { source, keys, calls }: Summary,
  { aggregates }: AggregateRequest,
  scan: number,
): string {
  const partial = (index: number): string => `groups${scan}_${columnAt(index)}`;
  const names = [...keys, ...calls.map((_, index) => partial(index))];
  return aggregates.reduce(
    (text, aggregate, index) => text.replaceAll(calls[index]?.sql ?? '', mergeSql(aggregate, partial(index))),
    sql.replaceAll(source, ` FROM ${scanMark(scan)} AS groups${scan}(${names.join(', ')})`),
  );
}
