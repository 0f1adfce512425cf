import { isDeepStrictEqual } from 'node:util';
import { constantsTakenBy } from '../../catalog/sources/constants-taken.js';
import type { Source } from '../../catalog/sources/source-of.js';
import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { TRUE, type Predicate } from '../../connectors/api/predicate.js';
import type { Scan, ScanRequest } from '../../connectors/api/table-connector.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import { Meter } from '../../engine/parts/meter.js';
import type { Rejects } from '../../engine/parts/rejects.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Filter } from '../plan/filter.js';
import type { PlanningContext } from '../planning-context.js';
import { predicateOf } from '../predicate/predicate-of.js';
import { assertScan } from './assert-scan.js';
import { FetchedRows } from './fetched-rows.js';
import { FirstRowsOffer } from './first-rows-offer.js';
import { pruneParts } from './prune-parts.js';
import type { ScanNeeds } from './scan-needs.js';

/** By how much the limit grows when too few of a source's rows have passed the filter. */
const LIMIT_GROWTH = 16;

/** One mention of a connector's table in a statement: what is asked of the source, and what came. */
export class TableScan {
  readonly columns: readonly Column[];
  readonly offer: FirstRowsOffer | undefined;
  /** Set by `list`. */
  scan: Scan = { parts: [] };
  kept: readonly Part[] = [];
  isFetched = false;
  /** The answers that were given up for another, which only count towards the cost. */
  readonly discarded: FetchedRows[] = [];
  rows: FetchedRows;
  readonly meter = new Meter();
  milliseconds = 0;

  /** The statement's filter, with the join keys found so far. */
  private filter: Filter;
  /** The listing was made for a probe, and may not have all rows. */
  private isCutShort = false;

  constructor(
    readonly relation: ForeignRelation,
    readonly source: Source,
    readonly needs: ScanNeeds,
    private readonly context: PlanningContext,
  ) {
    const all = source.table.columns;
    this.columns = all.filter((_, index) =>
      needs.columns.size > 0 ? needs.columns.has(index) : index === 0,
    );
    this.filter = needs.filter;
    this.offer = FirstRowsOffer.of(needs, all, context);
    this.rows = new FetchedRows(this.columns, all, this.meter, context);
  }

  get predicate(): Predicate {
    return this.predicateOf(this.filter);
  }

  /** How many bytes the kept parts have, if they all say. */
  get size(): number | undefined {
    const sum = this.kept.reduce(
      (bytes, part) => bytes + (part.kind === 'bytes' ? (part.size ?? NaN) : NaN),
      0,
    );
    return Number.isNaN(sum) ? undefined : sum;
  }

  /** Whether DuckDB reads the kept parts where they lie, and nothing has to look through them first. */
  get isAtHand(): boolean {
    return this.kept.every(
      (part) => part.kind === 'bytes' && part.localPath !== undefined && part.format.format === 'parquet',
    );
  }

  /** The bad rows that were left out of the parts fetched so far. */
  get rejects(): Rejects {
    return this.rows.loader.rejects;
  }

  /** What the source is told of a filter. */
  predicateOf(filter: Filter): Predicate {
    const { pushdown, timeZone } = this.context;
    return pushdown
      ? predicateOf(filter, {
          columns: this.source.table.columns,
          isUtc: timeZone === 'UTC',
          ...constantsTakenBy(this.source.connector),
        })
      : TRUE;
  }

  /** Asks the connector what there is to fetch. All other methods follow it. */
  list(): Promise<void> {
    return this.measured(() => this.ask(this.offer?.request(this.offer.count)));
  }

  /** From now on, only rows that pass all of `keys` are wanted. */
  narrow(keys: readonly Filter[]): Promise<void> {
    const before = this.predicate;
    this.filter = { kind: 'and', operands: [this.needs.filter, ...keys] };
    const isSame = this.scan.unfiltered === true || isDeepStrictEqual(this.predicate, before);
    return isSame ? this.measured(() => this.prune()) : this.list();
  }

  /** No row is wanted. */
  ruleOut(): void {
    this.scan = { parts: this.scan.parts };
    this.kept = [];
    this.isCutShort = false;
  }

  async fetch(): Promise<void> {
    await this.measured(async () => {
      if (this.isCutShort) await this.ask();
      await (this.offer ? this.fetchFirst(this.offer) : this.rows.load(this.kept));
    });
    this.isFetched = true;
  }

  /** Fetches the table if it has at most this many rows. Undefined if the source cannot stop early. */
  probe(most: number): Promise<boolean | undefined> {
    return this.measured(async () => {
      await this.ask({ limit: most + 1 });
      if (!this.scan.limited) return undefined;
      const isLarge = (): Promise<boolean> => this.rows.hasRows(most + 1);
      this.isCutShort = (await this.rows.loadUntil(this.kept, isLarge)) || (await isLarge());
      if (this.isCutShort) this.discard();
      return (this.isFetched = !this.isCutShort);
    });
  }

  /** Gives the meter the rows of files too, which takes another pass over them. A fault in them is the statement's to find. */
  async countRows(): Promise<void> {
    const counts = Promise.all([...this.discarded, this.rows].map((rows) => rows.count()));
    this.meter.rows = (await counts.catch(() => undefined))?.reduce((sum, count) => sum + count);
  }

  /** The rows fetched so far, with all of the table's columns. */
  sql(): string {
    return this.rows.sql();
  }

  /** After the statement has failed: the fault in this scan's data, if there is one. */
  async diagnose(): Promise<SluiceError | undefined> {
    return (await this.rows.loader.diagnose())?.within(`table "${this.relation.name}"`);
  }

  private async ask(first: Pick<ScanRequest, 'limit' | 'top'> = {}): Promise<void> {
    const { connector, table } = this.source;
    const request = { columns: this.columns, predicate: this.predicate, ...first };
    this.scan = assertScan(await connector.scan(table, request, this.context.connectorContext));
    this.isCutShort = false;
    await this.prune();
    // The top may be that of all parts together, and lie in those that are left out.
    if (first.top && this.scan.limited && this.kept.length < this.scan.parts.length) await this.ask();
  }

  private async prune(): Promise<void> {
    const removed = this.context.removedParts(this.relation);
    const parts = this.scan.parts.filter(({ name }) => !removed.has(name));
    this.kept = this.context.pushdown
      ? await pruneParts(parts, this.source.table.columns, this.filter, this.context)
      : parts;
  }

  /** Asks for more until enough rows have passed the filter. Without an order, it stops at the part that has them. */
  private async fetchFirst(offer: FirstRowsOffer): Promise<void> {
    for (let asked = offer.count; ;) {
      const { rows, kept } = this;
      const isEnough = (): Promise<boolean> => rows.hasRows(offer.count, offer.certainSql(rows.sql(), asked));
      if (offer.order.length > 0) await rows.load(kept);
      else if (await rows.loadUntil(kept, isEnough)) return;
      if (!this.scan.limited || (await isEnough()) || !(await rows.hasRows(asked))) return;
      asked = Math.min(asked * LIMIT_GROWTH, Number.MAX_SAFE_INTEGER);
      this.discard();
      await this.ask(offer.request(asked));
    }
  }

  private discard(): void {
    this.discarded.push(this.rows);
    this.rows = new FetchedRows(this.columns, this.source.table.columns, this.meter, this.context);
  }

  private async measured<Result>(work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    try {
      return await work();
    } catch (error) {
      this.context.workspace.signal.throwIfAborted();
      throw SluiceError.from(error, SqlState.fdwError).within(`table "${this.relation.name}"`);
    } finally {
      this.milliseconds += performance.now() - start;
    }
  }
}
