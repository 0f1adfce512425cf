import { columnsSql } from '../../catalog/storage.js';
import type { Column } from '../../connectors/api/column.js';
import type { Change, Write } from '../../dialect/write/target.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionState } from '../session-state.js';
import { listOf } from '../transaction/stage-sql.js';
import type { Stage } from '../transaction/stage.js';

/**
 * An UPDATE or DELETE of rows that a source knows by a key. It runs as a query that copies the rows it touches, so its
 * condition is pushed down as any other is, and decided by Sluice alone.
 */
export class RowChange {
  private constructor(
    readonly sql: string,
    /** The DuckDB table that the statement fills. */
    private readonly touched: string,
    private readonly isDelete: boolean,
    private readonly assigned: readonly number[],
    private readonly key: readonly Column[],
    private readonly stage: Stage,
    private readonly session: SessionState,
  ) {}

  /** `rows` is the table as the transaction sees it, with the columns of `key`. */
  static async begin(
    { verb }: Write,
    { assigned, copySql }: Change,
    rows: string,
    key: readonly Column[],
    stage: Stage,
    session: SessionState,
  ): Promise<RowChange> {
    const { connector, table } = stage.source;
    const filled = table.columns.find(
      (column, index) => assigned.includes(index) && connector.isMetadata?.(column),
    );
    if (filled) {
      throw new SluiceError(SqlState.generatedAlways, `column "${filled.name}" is filled in by the source`);
    }
    const isDelete = verb === 'DELETE';
    const own = isDelete ? nullable(table.columns) : stage.table.columns;
    const touched = await session.transaction.staged.newTable(
      `${columnsSql([...own, ...nullable(key)])}, staged_row BIGINT`,
    );
    const carried = [...key.map((_, index) => columnAt(own.length + index)), 'staged_row'];
    return new RowChange(copySql(touched, rows, carried), touched, isDelete, assigned, key, stage, session);
  }

  async finish(rowCount: number): Promise<number> {
    const [counts] = await this.query(`SELECT count(staged_row) FROM ${this.touched}`);
    const stagedCount = Number(counts?.[0]);
    if (stagedCount > 0) await this.changeStaged();
    if (stagedCount < rowCount) await this.log();
    await this.query(`DROP TABLE ${this.touched}`);
    return rowCount;
  }

  private async changeStaged(): Promise<void> {
    const { stage, touched } = this;
    // Such a row hides others, which would show again.
    if (stage.upsertKey?.some((position) => this.isDelete || this.assigned.includes(position))) {
      throw unsupported(
        `table "${stage.table.name}": deleting a row that this transaction has upserted, or changing its key,`,
        'COMMIT first.',
      );
    }
    const values = listOf(stage.table.columns.keys());
    const changed = `SELECT ${values}, staged_row FROM ${touched} WHERE staged_row IS NOT NULL`;
    const kept = `SELECT ${values}, rowid AS staged_row FROM ${stage.storage}
      WHERE rowid NOT IN (SELECT staged_row FROM (${changed}))`;
    await this.session.transaction.staged.replaceRows(
      stage,
      `SELECT ${values} FROM (${this.isDelete ? kept : `${kept} UNION ALL ${changed}`}) ORDER BY staged_row`,
    );
  }

  private async log(): Promise<void> {
    const { stage, key } = this;
    const columns = `${columnsSql(nullable([...stage.table.columns, ...key]))}, is_deleted BOOLEAN, step INTEGER`;
    const storage = stage.log?.storage ?? (await this.session.transaction.staged.newTable(columns));
    const steps = (stage.log?.steps ?? 0) + 1;
    await this.query(`INSERT INTO ${storage}
      SELECT * EXCLUDE (staged_row), ${this.isDelete}, ${steps} FROM ${this.touched} WHERE staged_row IS NULL`);
    stage.log = {
      key,
      storage,
      steps,
      assigned: [...new Set([...(stage.log?.assigned ?? []), ...this.assigned])],
    };
  }

  private async query(sql: string): Promise<unknown[][]> {
    return (await this.session.link.connection()).all(sql, this.session.signal);
  }
}

function nullable(columns: readonly Column[]): Pick<Column, 'type'>[] {
  return columns.map(({ type }) => ({ type }));
}
