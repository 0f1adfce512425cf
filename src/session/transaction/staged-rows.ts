import { columnsSql } from '../../catalog/storage.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { EngineLink } from './engine-link.js';
import { changesSourceRows, type Stage } from './stage.js';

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
      (stage) =>
        (stage.isWritten || changesSourceRows(stage)) && (oid === undefined || stage.table.oid === oid),
    );
  }

  removedParts(oid: number): Set<string> {
    return new Set(this.filled(oid).flatMap(({ removed }) => removed.map(({ name }) => name)));
  }

  /** The stage that the writer has begun for the table, if any. */
  find(oid: number, writer: number, onlyInserts: boolean): Stage | undefined {
    const filled = this.filled(oid);
    // Each role's changes are sent by themselves, with its own credentials, and would not keep their order.
    const other = filled.find(
      (stage) => stage.writer !== writer && (!onlyInserts || changesSourceRows(stage)),
    );
    if (other) {
      throw unsupported(
        `table "${other.table.name}": updating or deleting as one role and writing as another in one transaction`,
      );
    }
    return filled.find((stage) => stage.writer === writer);
  }

  async begin(target: Pick<Stage, 'table' | 'writer' | 'source' | 'upsertKey'>): Promise<Stage> {
    const storage = await this.newTable(columnsSql(target.table.columns));
    const stage = { ...target, storage, rowCount: 0, isWritten: false, removed: [] };
    this.stages.push(stage);
    return stage;
  }

  /** Puts a query's rows in place of the inserted ones. They go to a new table, so that a savepoint finds the old one whole. */
  async replaceRows(stage: Stage, rowsSql: string): Promise<void> {
    const storage = await this.newTable(columnsSql(stage.table.columns));
    stage.rowCount = await this.run(`INSERT INTO ${storage} ${rowsSql}`);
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
    for (const { storage, rowCount, log } of stages) {
      await this.run(
        `DELETE FROM ${storage} WHERE rowid IN (SELECT rowid FROM ${storage} ORDER BY rowid OFFSET ${rowCount})`,
      );
      if (log) await this.run(`DELETE FROM ${log.storage} WHERE step > ${log.steps}`);
    }
  }

  clear(): Promise<void> {
    return this.returnTo({ stages: [], tableCount: 0 });
  }

  private async run(sql: string): Promise<number> {
    return (await this.link.connection()).run(sql);
  }
}
