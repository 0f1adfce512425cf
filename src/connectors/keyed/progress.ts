import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** How far a commit has come at a source that cannot take it back. */
export class Progress {
  /** The rows whose change the source has confirmed. */
  done = 0;
  /** Those that were sent, and neither confirmed nor refused. */
  inDoubt = 0;

  constructor(
    private readonly total: number,
    private readonly verb: 'written' | 'changed',
    private readonly signal: AbortSignal,
  ) {}

  /** The failure, with what it has left behind. */
  account(thrown: unknown, remark = ''): SluiceError {
    const cause: unknown = this.signal.aborted ? this.signal.reason : thrown;
    const { code, message, details } = SluiceError.from(cause, SqlState.fdwError);
    const doubt = this.inDoubt > 0 ? `, and ${this.inDoubt} more may have been` : '';
    const account = `${this.done} of ${this.total} rows were ${this.verb}${doubt}${remark}`;
    return new SluiceError(this.stateFor(code), `${message}; ${account}`, details);
  }

  /** Clients take 40001 and a broken connection to mean that nothing has happened, and run the transaction again. */
  private stateFor(code: string): string {
    if (this.signal.aborted || this.done + this.inDoubt === 0) return code;
    if (this.inDoubt > 0 || code.startsWith('08')) return SqlState.transactionResolutionUnknown;
    return code === SqlState.serializationFailure ? SqlState.fdwError : code;
  }
}
