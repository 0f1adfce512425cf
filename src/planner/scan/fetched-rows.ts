import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import type { Meter } from '../../engine/parts/meter.js';
import { PartLoader } from '../../engine/parts/part-loader.js';
import { askAside, type PlanningContext } from '../planning-context.js';

/** What has come from a source in answer to one request. */
export class FetchedRows {
  readonly loader: PartLoader;
  partCount = 0;

  /** `columns` are those of `tableColumns` that were asked for. */
  constructor(
    private readonly columns: readonly Column[],
    private readonly tableColumns: readonly Column[],
    meter: Meter,
    private readonly context: PlanningContext,
  ) {
    this.loader = new PartLoader(columns, context.workspace, meter);
  }

  async load(parts: readonly Part[]): Promise<void> {
    await this.loader.load(parts);
    this.partCount += parts.length;
  }

  /** Loads 1, 2, 4, ... parts at a time, and gives true as soon as there are enough. It is not asked after the last. */
  async loadUntil(parts: readonly Part[], isEnough: () => Promise<boolean>): Promise<boolean> {
    for (let start = 0, step = 1; start < parts.length; start += step, step *= 2) {
      if (start > 0 && (await isEnough())) return true;
      await this.load(parts.slice(start, start + step));
    }
    return false;
  }

  /** With all of the table's columns. Those that the statement does not read are NULL. */
  sql(): string {
    const values = this.tableColumns.map((column, index) => {
      const position = this.columns.indexOf(column);
      const value =
        position < 0 ? `CAST(NULL AS ${storageType(column.type)})` : `fetched.${columnAt(position)}`;
      return `${value} AS ${columnAt(index)}`;
    });
    return `SELECT ${values.join(', ')} FROM ${this.loader.relation()} AS fetched`;
  }

  async count(): Promise<number> {
    const [row] = await askAside(`SELECT count(*) FROM (${this.sql()})`, this.context);
    return Number(row?.[0]);
  }

  /** Whether a query over `sql()` has this many rows. One that fails has not, unless the data are at fault. */
  async hasRows(count: number, query = this.sql()): Promise<boolean> {
    try {
      const [row] = await askAside(
        `SELECT count(*) FROM (SELECT 1 FROM (${query}) LIMIT ${count})`,
        this.context,
      );
      return Number(row?.[0]) >= count;
    } catch {
      this.context.workspace.signal.throwIfAborted();
      const fault = await this.loader.diagnose();
      if (fault) throw fault;
      return false;
    }
  }
}
