import type { Catalog } from '../../catalog/catalog.js';
import { isRelation } from '../../catalog/objects.js';
import { sourceOf, type Source } from '../../catalog/sources/source-of.js';
import { sourceOfSlots } from '../../catalog/sources/source-of-slots.js';
import { sourceOfCall } from '../../catalog/sources/table-call.js';
import { namedViolation } from '../../catalog/storage.js';
import type { Compiled } from '../../dialect/compile.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import { BrokenStreamError, type Connection } from '../../engine/connection.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { StatementPlan } from '../../planner/statement-plan.js';
import type { RowBatch } from '../../types/row-batch.js';
import { Rows } from '../rows.js';
import type { SessionState } from '../session-state.js';
import { stagedValuesSql, type Stage } from '../transaction/staged-rows.js';
import { PartDeletion } from './part-deletion.js';
import { reportRejects } from './report-rejects.js';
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
  private stage: Stage | undefined;
  private deletion: PartDeletion | undefined;
  /** The DuckDB table that takes a change of a connector's table. */
  private storage: string | undefined;
  private readonly catalog: Catalog;

  constructor(
    private readonly compiled: Compiled,
    private readonly session: SessionState,
  ) {
    this.catalog = session.names.catalog;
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

  /** Without `countsRows`, the count leaves out rows that only a source could tell. */
  async write(countsRows = true): Promise<Written> {
    const { compiled, session } = this;
    const sql = await this.finalSql();
    if (compiled.verb === 'SELECT') throw new TypeError('a query writes nothing');
    if (!this.stage) await session.transaction.engine.beginWrite(compiled.relation.oid);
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
    if (this.deletion) return { ...written, rowCount: await this.deletion.finish(countsRows) };
    if (this.stage) {
      this.stage.rowCount += written.rowCount;
      this.stage.isWritten = true;
    }
    return written;
  }

  async end(): Promise<void> {
    await this.work?.end();
  }

  private async finalSql(): Promise<string> {
    const sql = await this.markedSql();
    if (this.compiled.compilation.scans.length === 0) return sql;
    const plan = await this.planFor(sql);
    const fetched = await plan.fetch();
    reportRejects(plan.scans.values(), this.session);
    return fetched;
  }

  private async markedSql(): Promise<string> {
    const { compiled, catalog } = this;
    const { engine, staged } = this.session.transaction;
    const { reads, scans } = compiled.compilation;
    const isLocalWrite = compiled.verb !== 'SELECT' && compiled.relation.kind === 'stored';
    for (const oid of reads) engine.read.add(oid);
    if (isLocalWrite || (reads.size > 0 && scans.length > 0)) await engine.pin();
    if (compiled.verb === 'SELECT') return compiled.sql;

    const { relation } = compiled;
    if (relation.kind === 'stored') {
      if (compiled.verb !== 'INSERT') engine.read.add(relation.oid);
      return compiled.sql(relation.storage);
    }
    engine.beginStaging();
    this.stage ??= await staged.stageFor(
      catalog.get('foreign', relation.oid),
      relation.reader,
      this.sourceOf(relation),
      compiled.verb,
    );
    if (compiled.verb === 'DELETE')
      this.deletion ??= new PartDeletion(this.stage, this.session, this.startWork());
    this.storage ??= (await this.deletion?.prepare(compiled.tested ?? [])) ?? this.stage.storage;
    return compiled.sql(this.storage);
  }

  private startWork(): StatementWork {
    return (this.work ??= new StatementWork(this.session.services, this.session.signal));
  }

  private async planFor(sql: string): Promise<StatementPlan> {
    const { services, settings, transaction, timeZone } = this.session;
    const work = this.startWork();
    const connection = await this.connection();
    return (this.plan ??= await this.blaming(() =>
      StatementPlan.make(sql, this.compiled.compilation.scans, {
        connection,
        workspace: work,
        connectorContext: work,
        functions: services.functions,
        pushdown: settings.isOn('sluice.pushdown'),
        timeZone,
        sourceOf: (relation) => this.sourceOf(relation),
        pendingRows: ({ oid }) =>
          transaction.staged
            .filled(oid)
            .map((stage) => `SELECT ${stagedValuesSql(stage)} FROM ${stage.storage}`),
        removedParts: ({ oid }) => transaction.staged.removedParts(oid),
      }),
    ));
  }

  private sourceOf(relation: ForeignRelation): Source {
    const { catalog } = this;
    const { connectors } = this.session.services;
    if (relation.call) return sourceOfCall(relation, relation.call, catalog, connectors);
    const { oid, slotsOf, reader, columns } = relation;
    const source = sourceOf(catalog.get('foreign', slotsOf ?? oid), reader, catalog, connectors);
    return slotsOf === undefined
      ? source
      : sourceOfSlots(
          source,
          columns.map(({ name, type }) => ({ name, type })),
        );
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
