import type { ForeignTable } from '../../catalog/objects.js';
import type { Source } from '../../catalog/sources/source-of.js';
import { columnsSql } from '../../catalog/storage.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { EngineLink } from './engine-link.js';

/** The rows that one role has inserted into one connector's table. */
export interface Stage {
  readonly oid: number;
  readonly writer: number;
  readonly source: Source;
  /** A temporary DuckDB table, in the order of insertion. */
  readonly storage: string;
  rowCount: number;
  /** An INSERT has run. Even one of no rows can create or overwrite a table's files. */
  isWritten: boolean;
}

/** How many rows each stage held. */
export type StagedMark = ReadonlyMap<Stage, number>;

let stagesMade = 0;

/** Rows for connectors wait here until COMMIT, so that ROLLBACK sends nothing and many inserts make one upload. */
export class StagedRows {
  private stages: Stage[] = [];

  constructor(private readonly link: EngineLink) {}

  /** Those that COMMIT sends. */
  filled(oid?: number): Stage[] {
    return this.stages.filter((stage) => stage.isWritten && (oid === undefined || stage.oid === oid));
  }

  async stageFor(table: ForeignTable, writer: number, source: Source): Promise<Stage> {
    if (!source.connector.insert)
      throw unsupported(`table "${table.name}": writing through connector "${table.connector}"`);
    const existing = this.filled(table.oid).find((stage) => stage.writer === writer);
    if (existing) return existing;
    const stage = {
      oid: table.oid,
      writer,
      source,
      storage: `staged${++stagesMade}`,
      rowCount: 0,
      isWritten: false,
    };
    this.stages.push(stage);
    await this.run(`CREATE TEMP TABLE ${stage.storage} (${columnsSql(table.columns)})`);
    return stage;
  }

  mark(): StagedMark {
    return new Map(this.filled().map((stage) => [stage, stage.rowCount]));
  }

  /** DuckDB's transaction must be usable, or have ended. */
  async returnTo(mark: StagedMark): Promise<void> {
    for (const stage of this.stages) {
      const { storage } = stage;
      const kept = mark.get(stage);
      if (kept === undefined) await this.run(`DROP TABLE IF EXISTS ${storage}`);
      // Whatever the count says: DuckDB's rollback may have brought back rows that were deleted here before.
      else
        await this.run(
          `DELETE FROM ${storage} WHERE rowid IN (SELECT rowid FROM ${storage} ORDER BY rowid OFFSET ${kept})`,
        );
      stage.rowCount = kept ?? 0;
      stage.isWritten = kept !== undefined;
    }
    this.stages = this.filled();
  }

  clear(): Promise<void> {
    return this.returnTo(new Map());
  }

  private async run(sql: string): Promise<void> {
    await (await this.link.connection()).run(sql);
  }
}
