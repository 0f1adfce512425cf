import { fillScans } from '../dialect/compilation.js';
import type { ForeignRelation } from '../dialect/environment.js';
import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import type { SluiceError } from '../errors/sluice-error.js';
import { OPAQUE } from './plan/filter.js';
import { optimisedPlan, type PlanOperator } from './plan/plan-json.js';
import { scanNeeds, type ScanNeeds } from './plan/scan-needs.js';
import type { PlanningContext } from './planning-context.js';
import { TableScan } from './table-scan.js';

/**
 * A statement with what it needs from each source. DuckDB's optimiser works that out, over placeholders that have the
 * tables' columns. It draws on the statistics of local tables, so a statement that reads any must be planned and run
 * in one DuckDB transaction.
 */
export class StatementPlan {
  private constructor(
    private readonly markedSql: string,
    private readonly relations: readonly ForeignRelation[],
    /** Absent where DuckDB cannot show it. */
    readonly root: PlanOperator | undefined,
    /** By position in `relations`. A relation whose rows cannot matter has none. */
    readonly scans: ReadonlyMap<number, TableScan>,
    private readonly context: PlanningContext,
  ) {}

  /** Lists what each source has, and fetches nothing. */
  static async make(
    markedSql: string,
    relations: readonly ForeignRelation[],
    context: PlanningContext,
  ): Promise<StatementPlan> {
    const { connection, workspace } = context;
    const placeholders: string[] = [];
    for (const [index, { columns }] of relations.entries()) {
      placeholders.push(
        await workspace.database.placeholders.relation(
          connection,
          index,
          columns.map(({ type }) => type),
        ),
      );
    }
    const root = await optimisedPlan(fillScans(markedSql, placeholders), connection, workspace.signal);
    const needs = root && scanNeeds(root);
    const scans = new Map<number, TableScan>();
    for (const [index, relation] of relations.entries()) {
      const own = needs ? needs.get(index) : everythingOf(relation);
      if (own) scans.set(index, new TableScan(relation, own, context));
    }
    await Promise.all([...scans.values()].map((scan) => scan.list()));
    return new StatementPlan(markedSql, relations, root, scans, context);
  }

  /** Fetches from all sources at once, and gives the statement's SQL over what came. */
  async fetch(): Promise<string> {
    await Promise.all([...this.scans.values()].map((scan) => scan.fetch()));
    const relations = this.relations.map(
      (relation, index) => `(${this.scans.get(index)?.sql() ?? noRows(relation)})`,
    );
    return fillScans(this.markedSql, relations);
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
