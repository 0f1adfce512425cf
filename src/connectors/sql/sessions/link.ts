import { withRetries } from '../../../errors/with-retries.js';
import type { ConnectorContext } from '../../api/context.js';
import { unlessAborted } from '../../api/unless-aborted.js';
import type { Database, Dialect, Session, Transaction } from '../database.js';
import type { RemoteTable } from '../remote-table.js';
import type { SqlOptions } from '../sql-options.js';
import { missingTable, targetOf } from '../target.js';
import { Lease } from './lease.js';
import { fellSilent, timedOut } from './link-error.js';
import { loginOf, type Login } from './login.js';
import { SessionPool } from './session-pool.js';
import { watchedSession } from './watched-session.js';

/** One statement's way to the database of one table. */
export class Link {
  readonly dialect: Dialect;

  static async open(database: Database, options: SqlOptions, context: ConnectorContext): Promise<Link> {
    const login = await loginOf(options, context.localFiles);
    const pool = await context.pooled({
      // Whoever registers a table may set the timeout, and must not get more connections by that.
      key: JSON.stringify([database.name, { ...login, timeout: undefined }, options.connections]),
      open: () => new SessionPool(options.connections),
      close: (opened) => opened.close(),
    });
    return new Link(database, options, login, pool, context.signal);
  }

  private constructor(
    private readonly database: Database,
    readonly options: SqlOptions,
    private readonly login: Login,
    private readonly pool: SessionPool,
    private readonly signal: AbortSignal,
  ) {
    this.dialect = database.dialect;
  }

  /** The table or the query, which must exist. */
  async inspect(): Promise<RemoteTable> {
    const target = targetOf(this.options);
    const table = await this.reading((session) => session.inspect(target, this.options));
    if (!table) throw missingTable(target);
    return table;
  }

  reading<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return withRetries(async () => {
      const lease = await this.begin({ access: 'read' });
      return work(lease.session).finally(() => lease.rollBack());
    }, this.signal);
  }

  /** Runs `work` in one transaction. */
  async writing(work: (session: Session) => Promise<void>): Promise<void> {
    const lease = await withRetries(() => this.begin({ access: 'write' }), this.signal);
    try {
      await work(lease.session);
    } catch (error) {
      await lease.rollBack();
      throw error;
    }
    await lease.commit();
  }

  async begin(transaction: Transaction): Promise<Lease> {
    await this.pool.claim(this.signal);
    return this.beginClaimed(transaction);
  }

  /** Nothing if all connections are taken. */
  async tryBegin(transaction: Transaction): Promise<Lease | undefined> {
    return this.pool.tryClaim() ? this.beginClaimed(transaction) : undefined;
  }

  private async beginClaimed(transaction: Transaction): Promise<Lease> {
    try {
      // The source may have dropped a connection while it was idle.
      for (let idle; (idle = this.pool.takeIdle());) {
        const lease = await this.beginOn(idle, transaction).catch(() => undefined);
        if (lease) return lease;
        this.signal.throwIfAborted();
      }
      const session = await this.inTime((patience) => this.database.connect(this.login, patience));
      return await this.beginOn(session, transaction);
    } catch (error) {
      this.pool.giveBack();
      throw error;
    }
  }

  private async beginOn(session: Session, transaction: Transaction): Promise<Lease> {
    try {
      await this.inTime(() => session.begin(transaction));
      this.signal.throwIfAborted();
      const watched = watchedSession(session, this.options.query_timeout, () => fellSilent(this.login));
      const giveBack = (isReusable: boolean): void => this.pool.giveBack(isReusable ? session : undefined);
      return new Lease(watched, giveBack, this.signal, this.login.timeout);
    } catch (error) {
      void session.close();
      throw error;
    }
  }

  /** Gives up at the timeout or a cancel, and then fires the signal that `work` got. */
  private inTime<Result>(work: (patience: AbortSignal) => Promise<Result>): Promise<Result> {
    this.signal.throwIfAborted();
    const patience = new AbortController();
    const cancel = (): void => patience.abort(this.signal.reason);
    const timer = setTimeout(() => patience.abort(timedOut(this.login)), this.login.timeout);
    this.signal.addEventListener('abort', cancel);
    return unlessAborted(work(patience.signal), patience.signal).finally(() => {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', cancel);
    });
  }
}
