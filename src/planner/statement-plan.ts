import type { AggregateRequest } from '../connectors/api/offers.js';
import { fillScans, withoutSummaryMarks, type Compilation } from '../dialect/compilation.js';
import type { ForeignRelation } from '../dialect/environment.js';
import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import type { SluiceError } from '../errors/sluice-error.js';
import { pushSummary, type MarkedStatement, type PushedSummary } from './groups/push-summary.js';
import { FetchOrder } from './keys/fetch-order.js';
import { keyLinks } from './keys/key-links.js';
import { KeyQueries } from './keys/key-queries.js';
import { KeyedScan } from './keys/keyed-scan.js';
import { OPAQUE } from './plan/filter.js';
import { placeholderPlan } from './plan/placeholder-plan.js';
import type { PlanOperator } from './plan/plan-json.js';
import type { PlanningContext } from './planning-context.js';
import { relationsOf } from './relation/relations-of.js';
import { scanNeeds, type ScanNeeds } from './scan/scan-needs.js';
import { TableScan } from './scan/table-scan.js';

/**
 * A statement with what it needs from each source. DuckDB's optimiser works that out, over placeholders that have the
 * tables' columns. It draws on the statistics of local tables, and so do join keys on their rows, so a statement that
 * reads any must be planned and run in one DuckDB transaction.
 */
export class StatementPlan {
  /** By position among the statement's relations. One whose rows cannot matter has none. */
  readonly scans = new Map<number, TableScan>();
  readonly keyedScans: KeyedScan[] = [];

  private constructor(
    private readonly statement: MarkedStatement,
    /** Absent where DuckDB cannot show it. */
    readonly root: PlanOperator | undefined,
    /** By the number of the scan that fetches the groups. */
    private readonly summaries: ReadonlyMap<number, PushedSummary>,
    private readonly context: PlanningContext,
  ) {
    const relations = root && relationsOf(root);
    const needs = relations && scanNeeds(relations);
    const links = relations && context.pushdown ? keyLinks(relations) : undefined;
    for (const [index, relation] of statement.relations.entries()) {
      const own = needs ? needs.get(index) : everythingOf(relation);
      if (!own) continue;
      const groups = summaries.get(index)?.source;
      const scan = groups
        ? new TableScan(relation, groups, { ...everythingOf(relation), filter: own.filter }, context)
        : new TableScan(relation, context.sourceOf(relation), own, context);
      this.scans.set(index, scan);
      this.keyedScans.push(new KeyedScan(index, scan, links?.get(index) ?? [], this.scans, context));
    }
  }

  /** Lists what each source has, and fetches nothing. */
  static async make(
    written: MarkedStatement,
    compilation: Pick<Compilation, 'summaries' | 'commonTables'>,
    context: PlanningContext,
  ): Promise<StatementPlan> {
    let statement = written;
    let root = await placeholderPlan(statement.sql, statement.relations, context);
    const pushed = new Map<number, PushedSummary>();
    for (const summary of context.pushdown ? compilation.summaries : []) {
      const needs = root && scanNeeds(relationsOf(root));
      const groups = await pushSummary(
        summary,
        statement,
        compilation,
        (scan) => needs?.has(scan) === true,
        context,
      );
      if (!groups) continue;
      pushed.set(statement.relations.length, groups);
      statement = groups.statement;
      root = await placeholderPlan(statement.sql, statement.relations, context);
    }
    const plan = new StatementPlan(statement, root, pushed, context);
    await Promise.all([...plan.scans.values()].map((scan) => scan.list()));
    return plan;
  }

  /** What the scan with this number asks its source to work out, if anything. */
  groupsOf(scan: number): AggregateRequest | undefined {
    return this.summaries.get(scan)?.request;
  }

  /** Fetches from the sources, and gives the statement's SQL over what came. */
  async fetch(): Promise<string> {
    const queries = new KeyQueries(this.scans, this.context);
    try {
      await new FetchOrder(queries, this.context.mostKeys).fetch(this.keyedScans);
    } finally {
      await queries.close();
    }
    const relations = this.statement.relations.map(
      (relation, index) => `(${this.scans.get(index)?.sql() ?? noRows(relation)})`,
    );
    return fillScans(withoutSummaryMarks(this.statement.sql), relations);
  }

  /** After the statement has failed: the fault in a source's data, if there is one. */
  async diagnose(): Promise<SluiceError | undefined> {
    for (const scan of this.scans.values()) {
      const fault = await scan.diagnose();
      if (fault) return fault;
    }
    return undefined;
  }
}

function everythingOf({ columns }: ForeignRelation): ScanNeeds {
  return { columns: new Set(columns.keys()), filter: OPAQUE };
}

function noRows({ columns }: ForeignRelation): string {
  const values = columns.map(({ type }, index) => `CAST(NULL AS ${storageType(type)}) AS ${columnAt(index)}`);
  return `SELECT ${values.join(', ')} WHERE false`;
}
