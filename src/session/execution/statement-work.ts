import { setMaxListeners } from 'node:events';
import type { Registration } from '../../connectors/api/column.js';
import type { ConnectorContext, LeftoverNotes, LocalFiles } from '../../connectors/api/context.js';
import type { Frames } from '../../connectors/api/frames.js';
import type { Listener } from '../../connectors/api/listener.js';
import type { PoolRecipe } from '../../connectors/api/pool-keeper.js';
import type { Database } from '../../engine/database.js';
import { EngineFrames } from '../../engine/frames/engine-frames.js';
import type { PartCache, Workspace } from '../../engine/parts/workspace.js';
import type { SpoolFolder } from '../../engine/spool.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Services } from '../services.js';

const ENDED = new SluiceError(SqlState.queryCanceled, 'the statement has ended');

/** What one statement holds at its sources and in the spool. */
export class StatementWork implements Workspace, ConnectorContext {
  readonly database: Database;
  readonly localFiles: LocalFiles;
  readonly leftovers: LeftoverNotes;
  readonly folder: SpoolFolder;
  readonly frames: Frames = new EngineFrames(this);
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private readonly releases: (() => void | Promise<void>)[] = [];
  private readonly cancel = (): void => this.controller.abort(this.cancellation.reason);

  constructor(
    private readonly services: Services,
    private readonly cancellation: AbortSignal,
    readonly cache?: PartCache,
  ) {
    cancellation.throwIfAborted();
    const { database, localFiles } = services;
    this.database = database;
    this.localFiles = localFiles;
    this.leftovers = services.leftovers;
    this.folder = database.spool.folder();
    this.signal = this.controller.signal;
    setMaxListeners(0, this.signal);
    cancellation.addEventListener('abort', this.cancel);
  }

  static async during<Result>(
    services: Services,
    cancellation: AbortSignal,
    use: (work: StatementWork) => Promise<Result>,
    cache?: PartCache,
  ): Promise<Result> {
    const work = new StatementWork(services, cancellation, cache);
    try {
      return await use(work);
    } finally {
      await work.end();
    }
  }

  onEnd(release: () => void | Promise<void>): void {
    this.releases.push(release);
    // One source may still be connecting when another has failed the statement.
    if (this.signal.reason === ENDED) void this.release();
  }

  pooled<Pool>(recipe: PoolRecipe<Pool>): Promise<Pool> {
    return this.services.pools.hold(recipe, this);
  }

  listenerOf(registration: Registration): Listener | undefined {
    return this.services.tableListeners.find(registration);
  }

  /** Runs a call to a connector, and names the table in its failure. */
  calling<Result>(table: string, call: () => Promise<Result>): Promise<Result> {
    return this.blaming(`table "${table}"`, call);
  }

  async blaming<Result>(subject: string, call: () => Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (error) {
      const failure = SluiceError.from(error, SqlState.fdwError);
      // A connector may add to a cancel how far it had come. Any other failure is only a consequence of the cancel.
      const reason = this.signal.reason as Error | undefined;
      if (reason && !failure.message.startsWith(`${reason.message}; `)) throw reason;
      throw failure.within(subject);
    }
  }

  async end(): Promise<void> {
    this.cancellation.removeEventListener('abort', this.cancel);
    this.controller.abort(ENDED);
    await this.release();
    await this.folder.remove();
  }

  /** The statement's outcome is settled, and a source that fails to say goodbye does not change it. */
  private async release(): Promise<void> {
    await Promise.allSettled(this.releases.splice(0).map(async (release) => release()));
  }
}
