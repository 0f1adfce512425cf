import type { Catalog } from '../../catalog/catalog.js';
import { isRelation } from '../../catalog/objects.js';
import { namedViolation } from '../../catalog/storage.js';
import type { Compiled } from '../../dialect/compile.js';
import { BrokenStreamError, type Connection } from '../../engine/connection.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { StatementPlan } from '../../planner/statement-plan.js';
import type { RowBatch } from '../../types/row-batch.js';
import { Rows } from '../rows.js';
import type { SessionState } from '../session-state.js';
import { fetchReporting } from './fetch-reporting.js';
import { reportRejects } from './report-rejects.js';
import { beginSourceWrite, type SourceWrite } from './source-write.js';
import { StatementScans } from './statement-scans.js';
import { StatementWork } from './statement-work.js';

export interface Written {
  readonly rowCount: number;
  /** Those of RETURNING. */
  readonly batches: readonly RowBatch[];
}

/** One run of a compiled statement: planned, fetched, and handed to DuckDB. */
export class Execution {
  private plan: StatementPlan | undefined;
  private work: StatementWork | undefined;
  private sourceWrite: SourceWrite | undefined;
  private readonly scans: StatementScans;
  private readonly catalog: Catalog;

  constructor(
    private readonly compiled: Compiled,
    private readonly session: SessionState,
    private readonly isTruncate = false,
  ) {
    this.catalog = session.names.catalog;
    this.scans = new StatementScans(compiled.compilation.scans, this.catalog, session);
  }

  /** Lists what the sources have. The statement may be run afterwards. */
  async explain(): Promise<StatementPlan> {
    return this.planFor(await this.markedSql());
  }

  /** The rows keep what they need until they are closed, and then call `end`. */
  async read(end: () => Promise<void> = () => this.end()): Promise<Rows> {
    const { link, transaction, signal } = this.session;
    const sql = await this.finalSql();
    const connection = await this.connection();
    // The cause of a broken stream is found by running it again, which needs what the transaction has written.
    const batches = transaction.engine.holdsWrites
      ? await this.blaming(() => connection.materialize(sql, signal))
      : this.stream(sql, connection, signal);
    const rows: Rows = new Rows(
      this.compiled.columns?.length === 0 ? withoutColumns(batches) : batches,
      () => {
        link.returned(rows);
        return end();
      },
    );
    link.lend(rows);
    return rows;
  }

  /** The count of a TRUNCATE leaves out rows that only a source could tell. */
  async write(): Promise<Written> {
    const { compiled, session } = this;
    const sql = await this.finalSql();
    if (compiled.verb === 'SELECT') throw new TypeError('a query writes nothing');
    if (!this.sourceWrite) await session.transaction.engine.beginWrite(compiled.relation.oid);
    const connection = await this.connection();
    const written = await this.blaming(async (): Promise<Written> => {
      if (!compiled.givesRows) return { rowCount: await connection.run(sql, session.signal), batches: [] };
      const batches: RowBatch[] = [];
      let rowCount = 0;
      for await (const batch of await connection.materialize(sql, session.signal)) {
        rowCount += batch.rowCount;
        if (compiled.columns)
          batches.push({ ...batch, columns: batch.columns.slice(0, compiled.columns.length) });
      }
      return { rowCount, batches };
    });
    return { ...written, rowCount: (await this.sourceWrite?.finish(written.rowCount)) ?? written.rowCount };
  }

  async end(): Promise<void> {
    await this.work?.end();
  }

  private async finalSql(): Promise<string> {
    const sql = await this.markedSql();
    if (this.scans.relations.length === 0) return sql;
    const plan = await this.planFor(sql);
    const fetched = await fetchReporting(plan, this.session);
    reportRejects(plan.scans.values(), this.session);
    return fetched;
  }

  private async markedSql(): Promise<string> {
    return this.scans.withPendingChanges(await this.ownSql());
  }

  private async ownSql(): Promise<string> {
    const { compiled, session, scans, isTruncate } = this;
    const { engine } = session.transaction;
    const { reads } = compiled.compilation;
    const isLocalWrite = compiled.verb !== 'SELECT' && compiled.relation.kind === 'stored';
    const readsSource =
      scans.relations.length > 0 || compiled.verb === 'UPDATE' || compiled.verb === 'DELETE';
    for (const oid of reads) engine.read.add(oid);
    if (isLocalWrite || (reads.size > 0 && readsSource)) await engine.pin();
    if (compiled.verb === 'SELECT') return compiled.sql;

    const { relation } = compiled;
    if (relation.kind === 'stored') {
      if (compiled.verb !== 'INSERT') engine.read.add(relation.oid);
      return compiled.sql(relation.storage);
    }
    const table = this.catalog.get('foreign', relation.oid);
    const context = { session, scans, work: this.startWork(), isTruncate };
    return (this.sourceWrite ??= await beginSourceWrite(compiled, relation, table, context)).sql;
  }

  private startWork(): StatementWork {
    const { services, signal, cache } = this.session;
    return (this.work ??= new StatementWork(services, signal, cache));
  }

  private async planFor(sql: string): Promise<StatementPlan> {
    const { services, settings, transaction, timeZone } = this.session;
    const { verb, compilation } = this.compiled;
    const work = this.startWork();
    const connection = await this.connection();
    return (this.plan ??= await this.blaming(() =>
      StatementPlan.make({ sql, relations: this.scans.relations }, compilation, {
        connection,
        workspace: work,
        connectorContext: work,
        functions: services.functions,
        pushdown: settings.isOn('sluice.pushdown'),
        mostKeys: Number(settings.get('sluice.max_join_keys')),
        timeZone,
        usesLocalTables: verb !== 'SELECT' || compilation.reads.size > 0,
        sourceOf: (relation) => this.scans.sourceOf(relation),
        hasPendingChanges: ({ oid }) => transaction.staged.filled(oid).length > 0,
        removedParts: ({ oid }) => transaction.staged.removedParts(oid),
      }),
    ));
  }

  private connection(): Promise<Connection> {
    return this.session.link.connection(this.session.timeZone);
  }

  private async *stream(sql: string, connection: Connection, signal: AbortSignal): AsyncGenerator<RowBatch> {
    const { engine } = this.session.transaction;
    try {
      yield* connection.stream(sql, signal);
    } catch (error) {
      await this.blaming(async () => {
        if (error instanceof BrokenStreamError) {
          await engine.abandon(connection);
          await connection.drain(sql, signal);
        }
        throw error;
      });
    }
  }

  /** Puts a failure of DuckDB's in the user's terms. */
  private async blaming<Result>(work: () => Promise<Result>): Promise<Result> {
    const { compiled } = this;
    try {
      return await work();
    } catch (thrown) {
      const error = SluiceError.from(thrown);
      if (error.code === SqlState.queryCanceled || error.code === SqlState.serializationFailure) throw error;
      const target = compiled.verb === 'SELECT' ? undefined : this.catalog.find(compiled.relation.oid);
      if (target && isRelation(target) && error.code.startsWith('23')) throw namedViolation(error, target);
      throw (
        (await this.plan?.diagnose()) ??
        new SluiceError(error.code, compiled.compilation.relabel(error.message), error.details)
      );
    }
  }
}

/** DuckDB has no query without columns, so one that was given a dummy loses it here. */
async function* withoutColumns(batches: AsyncIterable<RowBatch>): AsyncGenerator<RowBatch> {
  for await (const { rowCount } of batches) yield { rowCount, columns: [] };
}
