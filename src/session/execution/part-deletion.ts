import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { TRUE } from '../../connectors/api/predicate.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { countRows } from '../../engine/parts/count-rows.js';
import { mapInParallel } from '../../engine/parts/map-in-parallel.js';
import { PartConstants } from '../../engine/parts/part-constants.js';
import { formatContext } from '../../engine/parts/workspace.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionState } from '../session-state.js';
import { stagedValuesSql } from '../transaction/stage-sql.js';
import type { Stage } from '../transaction/stage.js';
import type { StatementWork } from './statement-work.js';

/**
 * A DELETE that takes whole parts from a connector's table. The statement itself runs on a stand-in, a DuckDB table with
 * a row for each part and each staged row, so that its condition decides exactly, whatever it holds.
 */
export class PartDeletion {
  private parts: readonly Part[] = [];
  private columns: readonly Column[] = [];
  private standIn = '';

  constructor(
    private readonly stage: Stage,
    private readonly session: SessionState,
    private readonly work: StatementWork,
  ) {}

  /** Lists the parts, and gives the stand-in's name. `tested` has the positions of the columns in the condition. */
  async prepare(tested: readonly number[]): Promise<string> {
    const { stage, work } = this;
    const { staged } = this.session.transaction;
    const chosen = [...stage.source.table.columns.entries()]
      .filter(([index]) => tested.includes(index))
      .map(([index, column]) => ({ id: columnAt(index), column, constants: new PartConstants(column) }));
    await work.calling(stage.table.name, async () => {
      await this.list(chosen.map(({ column }) => column));
      for (const { constants } of chosen) await constants.add(this.parts, formatContext(work));
    });

    // It lacks the other columns, so that no condition can take them for NULL.
    const types = chosen.map(({ id, column }) => `, ${id} ${storageType(column.type)}`).join('');
    const values = chosen.map(({ constants }) => `, ${constants.sql(this.parts)}`).join('');
    const ids = chosen.map(({ id }) => `, ${id}`).join('');
    this.standIn = await staged.newTable(`part INTEGER, staged_row BIGINT${types}`);
    await this.query(`
      INSERT INTO ${this.standIn} SELECT file_index, NULL${values} FROM range(${this.parts.length}) AS parts(file_index);
      INSERT INTO ${this.standIn} SELECT NULL, staged_row${ids}
      FROM (SELECT rowid AS staged_row, ${stagedValuesSql(stage)} FROM ${stage.storage})`);
    return this.standIn;
  }

  /** Follows the statement: stages what has gone from the stand-in, and gives the number of rows. Counting fetches them. */
  async finish(countsRows: boolean): Promise<number> {
    const { stage, standIn } = this;
    const kept = new Set((await this.query(`SELECT DISTINCT part FROM ${standIn}`)).flat());
    const removed = this.parts.filter((_, index) => !kept.has(index));
    const counts = await this.work.calling(stage.table.name, () =>
      mapInParallel(countsRows ? removed : [], this.work.signal, (part, signal) => this.count(part, signal)),
    );
    const stagedCount = stage.rowCount;
    const left = `SELECT * FROM ${stage.storage} WHERE rowid IN (SELECT staged_row FROM ${standIn}) ORDER BY rowid`;
    if (stagedCount > 0) await this.session.transaction.staged.replaceRows(stage, left);
    stage.removed = [...stage.removed, ...removed.map(({ name, version }) => ({ name, version }))];
    return counts.reduce((sum, count) => sum + count, stagedCount - stage.rowCount);
  }

  private async list(tested: readonly Column[]): Promise<void> {
    const { connector, table } = this.stage.source;
    this.columns = tested.length > 0 ? tested : table.columns.slice(0, 1);
    const request = { columns: this.columns, predicate: TRUE, toRemove: true };
    const { parts } = await connector.scan(table, request, this.work);
    const varying = tested.find(({ name }) =>
      parts.some(({ constants = {} }) => !Object.hasOwn(constants, name)),
    );
    if (varying) {
      throw unsupported(
        `DELETE by column "${varying.name}"`,
        'Only whole files can be deleted, so the condition may use only columns that have one value in each, such as _slot or a partition.',
      );
    }
    const removed = this.session.transaction.staged.removedParts(this.stage.table.oid);
    this.parts = parts.filter(({ name }) => !removed.has(name));
  }

  /** That a file is damaged is a reason to delete it, and must not prevent that. */
  private async count(part: Part, signal: AbortSignal): Promise<number> {
    const { database, folder } = this.work;
    try {
      return await countRows(part, this.columns, { database, folder, signal });
    } catch (thrown) {
      const { code, message } = SluiceError.from(thrown);
      if (!code.startsWith('22') && code !== SqlState.undefinedColumn) throw thrown;
      const warning = `the rows of "${part.name}" are deleted, but could not be counted`;
      this.session.notice('WARNING', new SluiceError(SqlState.warning, warning, { detail: message }));
      return 0;
    }
  }

  private async query(sql: string): Promise<unknown[][]> {
    return (await this.session.link.connection()).all(sql, this.work.signal);
  }
}
