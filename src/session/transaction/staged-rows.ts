import type { ForeignTable } from '../../catalog/objects.js';
import type { Source } from '../../catalog/sources/source-of.js';
import { columnsSql } from '../../catalog/storage.js';
import type { PartVersion } from '../../connectors/api/table-connector.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { EngineLink } from './engine-link.js';

/** What one role has inserted into one connector's table, and deleted from it. */
export interface Stage {
  readonly table: ForeignTable;
  readonly writer: number;
  readonly source: Source;
  /** A temporary DuckDB table, in the order of insertion. */
  storage: string;
  rowCount: number;
  /** An INSERT has run. Even one of no rows can create or overwrite a table's files. */
  isWritten: boolean;
  removed: readonly PartVersion[];
}

export interface StagedMark {
  /** Copies of the stages as they were. */
  readonly stages: readonly Stage[];
  readonly tableCount: number;
}

let tablesMade = 0;

/** Changes for connectors wait here until COMMIT, so that ROLLBACK sends nothing and many inserts make one upload. */
export class StagedRows {
  private stages: Stage[] = [];
  /** Also those that no stage uses any more, since a savepoint may. */
  private readonly tables: string[] = [];

  constructor(private readonly link: EngineLink) {}

  /** Those that COMMIT sends. */
  filled(oid?: number): Stage[] {
    return this.stages.filter(
      ({ isWritten, removed, table }) =>
        (isWritten || removed.length > 0) && (oid === undefined || table.oid === oid),
    );
  }

  removedParts(oid: number): Set<string> {
    return new Set(this.filled(oid).flatMap(({ removed }) => removed.map(({ name }) => name)));
  }

  async stageFor(table: ForeignTable, writer: number, source: Source, verb: string): Promise<Stage> {
    const isDelete = verb === 'DELETE';
    if (source.connector[isDelete ? 'removeParts' : 'insert'] === undefined) {
      const action = isDelete ? 'deleting' : 'writing';
      throw unsupported(`table "${table.name}": ${action} through connector "${table.connector}"`);
    }
    const filled = this.filled(table.oid);
    // Each role's changes are sent by themselves, with its own credentials, and would not keep their order.
    if (filled.some((stage) => stage.writer !== writer && (isDelete || stage.removed.length > 0)))
      throw unsupported(
        `table "${table.name}": deleting as one role and writing as another in one transaction`,
      );
    const existing = filled.find((stage) => stage.writer === writer);
    if (existing) return existing;
    const storage = await this.newTable(columnsSql(table.columns));
    const stage = { table, writer, source, storage, rowCount: 0, isWritten: false, removed: [] };
    this.stages.push(stage);
    return stage;
  }

  /** Keeps the rows whose `rowid` the query gives. They move to a new table, so that a savepoint finds the old one whole. */
  async keepOnly(stage: Stage, rowIdsSql: string): Promise<void> {
    const storage = await this.newTable(columnsSql(stage.table.columns));
    stage.rowCount = await this.run(
      `INSERT INTO ${storage} SELECT * FROM ${stage.storage} WHERE rowid IN (${rowIdsSql}) ORDER BY rowid`,
    );
    stage.storage = storage;
  }

  /** A temporary DuckDB table that lasts no longer than the transaction. */
  async newTable(columns: string): Promise<string> {
    const name = `staged${++tablesMade}`;
    this.tables.push(name);
    await this.run(`CREATE TEMP TABLE ${name} (${columns})`);
    return name;
  }

  mark(): StagedMark {
    return { stages: this.filled().map((stage) => ({ ...stage })), tableCount: this.tables.length };
  }

  /** DuckDB's transaction must be usable, or have ended. */
  async returnTo({ stages, tableCount }: StagedMark): Promise<void> {
    this.stages = stages.map((stage) => ({ ...stage }));
    for (const name of this.tables.splice(tableCount)) await this.run(`DROP TABLE IF EXISTS ${name}`);
    // Whatever the count says: DuckDB's rollback may have brought back rows that were deleted here before.
    for (const { storage, rowCount } of stages) {
      await this.run(
        `DELETE FROM ${storage} WHERE rowid IN (SELECT rowid FROM ${storage} ORDER BY rowid OFFSET ${rowCount})`,
      );
    }
  }

  clear(): Promise<void> {
    return this.returnTo({ stages: [], tableCount: 0 });
  }

  private async run(sql: string): Promise<number> {
    return (await this.link.connection()).run(sql);
  }
}

/** The columns of a stage's rows as its transaction sees them. Where a row came from says nothing of where it will lie. */
export function stagedValuesSql({ source: { connector, table } }: Stage): string {
  const values = table.columns.map((column, index) =>
    connector.isMetadata?.(column)
      ? `CAST(NULL AS ${storageType(column.type)}) AS ${columnAt(index)}`
      : columnAt(index),
  );
  return values.join(', ');
}
