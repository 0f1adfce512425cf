import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Session } from '../database.js';
import type { SessionPool } from './session-pool.js';

/** A session in a transaction. If the statement is cancelled or ends first, the session is closed, which rolls back. */
export class Lease {
  private isOver = false;
  private readonly onAbort = (): void => void this.abandon();

  constructor(
    readonly session: Session,
    private readonly pool: SessionPool,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', this.onAbort);
  }

  /** Once it is sent, a cancel comes too late: the client must learn what happened. */
  async commit(): Promise<void> {
    this.signal.throwIfAborted();
    await this.end('COMMIT').catch((error: SluiceError) => {
      if (this.session.isOpen) throw error;
      throw new SluiceError(
        SqlState.transactionResolutionUnknown,
        `it is not known whether the source has committed: ${error.message}`,
      );
    });
  }

  async rollBack(): Promise<void> {
    if (!this.session.isOpen) return this.abandon();
    const rolledBack = this.session.query('ROLLBACK').then(Boolean, () => false);
    if (!(await rolledBack)) return this.abandon();
    if (this.settle()) this.pool.giveBack(this.session);
  }

  /** For a session that may be in the middle of a statement. */
  async abandon(): Promise<void> {
    if (!this.settle()) return;
    await this.session.close();
    this.pool.giveBack();
  }

  private async end(statement: string): Promise<void> {
    this.settle();
    try {
      await this.session.query(statement);
    } finally {
      this.pool.giveBack(this.session);
    }
  }

  /** True the first time only. */
  private settle(): boolean {
    this.signal.removeEventListener('abort', this.onAbort);
    const isFirst = !this.isOver;
    this.isOver = true;
    return isFirst;
  }
}
