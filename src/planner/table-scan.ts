import type { Source } from '../catalog/sources/source-of.js';
import type { Column } from '../connectors/api/column.js';
import type { Part } from '../connectors/api/part.js';
import { TRUE, type Predicate } from '../connectors/api/predicate.js';
import type { Scan } from '../connectors/api/table-connector.js';
import type { ForeignRelation } from '../dialect/environment.js';
import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import { PartLoader } from '../engine/parts/part-loader.js';
import type { Rejects } from '../engine/parts/rejects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { exactSql } from './plan/filter-sql.js';
import type { ScanNeeds } from './plan/scan-needs.js';
import { askAside, type PlanningContext } from './planning-context.js';
import { predicateOf } from './predicate/predicate-of.js';
import { pruneParts } from './prune-parts.js';

/** By how much the limit grows when too few of a source's rows have passed the filter. */
const LIMIT_GROWTH = 16;

/** One mention of a connector's table in a statement: what is asked of the source, and what came. */
export class TableScan {
  readonly source: Source;
  readonly columns: readonly Column[];
  readonly predicate: Predicate;
  readonly limit: number | undefined;
  /** Set by `list`. */
  scan: Scan = { parts: [] };
  kept: readonly Part[] = [];
  readonly cost = { partsFetched: 0, bytes: 0, milliseconds: 0 };

  /** The whole filter as SQL. A limit is of use only where the rows that pass can be counted. */
  private readonly condition: string | undefined;
  private loader: PartLoader;

  constructor(
    readonly relation: ForeignRelation,
    private readonly needs: ScanNeeds,
    private readonly context: PlanningContext,
  ) {
    this.source = context.sourceOf(relation);
    const all = this.source.table.columns;
    this.columns = all.filter((_, index) =>
      needs.columns.size > 0 ? needs.columns.has(index) : index === 0,
    );
    this.predicate = context.pushdown
      ? predicateOf(needs.filter, { columns: all, isUtc: context.timeZone === 'UTC' })
      : TRUE;
    this.condition = exactSql(needs.filter, {
      hasColumn: () => true,
      isRepeatable: (name) => context.functions.isRepeatable(name),
    });
    this.limit = context.pushdown && this.condition ? needs.limit : undefined;
    this.loader = new PartLoader(this.columns, context.workspace);
  }

  /** Asks the connector what there is to fetch. */
  list(): Promise<void> {
    return this.measured(() => this.listUpTo(this.limit));
  }

  /** Follows `list`. */
  fetch(): Promise<void> {
    return this.measured(() =>
      this.limit === undefined ? this.load(this.kept) : this.fetchUpTo(this.limit),
    );
  }

  /** The rows fetched so far, with all of the table's columns. Those that the statement does not read are NULL. */
  sql(): string {
    const values = this.source.table.columns.map((column, index) => {
      const position = this.columns.indexOf(column);
      const value =
        position < 0 ? `CAST(NULL AS ${storageType(column.type)})` : `fetched.${columnAt(position)}`;
      return `${value} AS ${columnAt(index)}`;
    });
    return `SELECT ${values.join(', ')} FROM ${this.loader.relation()} AS fetched`;
  }

  /** The bad rows that were left out of the parts fetched so far. */
  get rejects(): Rejects {
    return this.loader.rejects;
  }

  /** How many rows came from the source. */
  rowCount(): Promise<number> {
    return this.count('true');
  }

  /** After the statement has failed: the fault in this scan's data, if there is one. */
  async diagnose(): Promise<SluiceError | undefined> {
    return (await this.loader.diagnose())?.within(`table "${this.relation.name}"`);
  }

  private async listUpTo(limit: number | undefined): Promise<void> {
    const { connector, table } = this.source;
    const request = { columns: this.columns, predicate: this.predicate, limit };
    this.scan = await connector.scan(table, request, this.context.connectorContext);
    const removed = this.context.removedParts(this.relation);
    const parts = this.scan.parts.filter(({ name }) => !removed.has(name));
    this.kept = this.context.pushdown
      ? await pruneParts(parts, table.columns, this.needs.filter, this.context)
      : parts;
  }

  /** Fetches in growing steps, and stops once enough rows have passed the filter. */
  private async fetchUpTo(wanted: number): Promise<void> {
    for (let asked = wanted; ;) {
      for (let start = 0, step = 1; start < this.kept.length; start += step, step *= 2) {
        await this.load(this.kept.slice(start, start + step));
        const isAll = start + step >= this.kept.length && !this.scan.limited;
        if (isAll || (await this.hasPassed(wanted))) return;
      }
      if (!this.scan.limited || (await this.count('true', asked)) < asked) return;
      asked = Math.min(asked * LIMIT_GROWTH, Number.MAX_SAFE_INTEGER);
      this.loader = new PartLoader(this.columns, this.context.workspace);
      await this.listUpTo(asked);
    }
  }

  private async hasPassed(wanted: number): Promise<boolean> {
    try {
      return (await this.count(this.condition ?? 'false', wanted)) >= wanted;
    } catch {
      this.context.workspace.signal.throwIfAborted();
      const fault = await this.loader.diagnose();
      if (fault) throw fault;
      return false;
    }
  }

  private async count(condition: string, most?: number): Promise<number> {
    const rows = `SELECT 1 FROM (${this.sql()}) WHERE ${condition}${most === undefined ? '' : ` LIMIT ${most}`}`;
    const [row] = await askAside(`SELECT count(*) FROM (${rows})`, this.context);
    return Number(row?.[0]);
  }

  private async load(parts: readonly Part[]): Promise<void> {
    const { bytes } = this.loader;
    await this.loader.load(parts);
    this.cost.partsFetched += parts.length;
    this.cost.bytes += this.loader.bytes - bytes;
  }

  private async measured(work: () => Promise<void>): Promise<void> {
    const start = performance.now();
    try {
      await work();
    } catch (error) {
      this.context.workspace.signal.throwIfAborted();
      throw SluiceError.from(error, SqlState.fdwError).within(`table "${this.relation.name}"`);
    } finally {
      this.cost.milliseconds += performance.now() - start;
    }
  }
}
