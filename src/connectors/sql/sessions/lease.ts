import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { unlessAborted } from '../../api/unless-aborted.js';
import type { Session } from '../database.js';

/** A session in a transaction. If the statement is cancelled or ends first, the session is closed, which rolls back. */
export class Lease {
  private isOver = false;
  private readonly onAbort = (): void => void this.abandon();

  constructor(
    readonly session: Session,
    private readonly giveBack: (isReusable: boolean) => void,
    private readonly signal: AbortSignal,
    private readonly graceMs: number,
  ) {
    signal.addEventListener('abort', this.onAbort);
  }

  /** Once it is sent, a cancel comes too late: the client must learn what happened, if the source tells in `graceMs`. */
  async commit(): Promise<void> {
    this.signal.throwIfAborted();
    this.settle();
    const patience = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const hurry = (): void => {
      timer = setTimeout(() => {
        void this.session.close();
        patience.abort(new Error('it has not answered'));
      }, this.graceMs);
    };
    this.signal.addEventListener('abort', hurry);
    try {
      await unlessAborted(this.session.query('COMMIT'), patience.signal);
    } catch (error) {
      if (this.session.isOpen) throw error;
      const cancel = this.signal.aborted ? `${(this.signal.reason as Error).message}; ` : '';
      throw new SluiceError(
        SqlState.transactionResolutionUnknown,
        `${cancel}it is not known whether the source has committed: ${(error as Error).message}`,
      );
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', hurry);
      this.giveBack(true);
    }
  }

  async rollBack(): Promise<void> {
    if (!this.session.isOpen) return this.abandon();
    const rolledBack = this.session.query('ROLLBACK').then(Boolean, () => false);
    if (!(await rolledBack)) return this.abandon();
    if (this.settle()) this.giveBack(true);
  }

  /** For a session that may be in the middle of a statement. */
  async abandon(): Promise<void> {
    if (!this.settle()) return;
    await this.session.close();
    this.giveBack(false);
  }

  /** True the first time only. */
  private settle(): boolean {
    this.signal.removeEventListener('abort', this.onAbort);
    const isFirst = !this.isOver;
    this.isOver = true;
    return isFirst;
  }
}
