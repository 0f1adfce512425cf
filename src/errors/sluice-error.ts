import { SqlState } from './sql-state.js';

export interface ErrorDetails {
  readonly detail?: string;
  readonly hint?: string;
  /** Where in the statement the fault lies, in characters from 1. */
  readonly position?: number;
  /** The function that raises this in PostgreSQL, where drivers know an error by that. */
  readonly routine?: string;
  /** The same call may succeed if it is made again. */
  readonly transient?: boolean;
  /** The source has said that it did not act on the request, so a write that fails so is not in doubt. */
  readonly isTurnedAway?: boolean;
  /** How long the source has asked to be left alone. */
  readonly retryAfterMs?: number;
  readonly cause?: unknown;
}

/** A failure that is meant for the client. Its texts must hold no secret. */
export class SluiceError extends Error {
  override readonly name = 'SluiceError';

  constructor(
    readonly code: string,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message, { cause: details.cause });
  }

  /** Anything that was not raised on purpose counts as an internal error, unless `code` says otherwise. */
  static from(thrown: unknown, code: string = SqlState.internalError): SluiceError {
    if (thrown instanceof SluiceError) return thrown;
    // Node's own functions wrap the reason for which they were aborted.
    if (thrown instanceof Error && thrown.name === 'AbortError' && thrown.cause instanceof SluiceError)
      return thrown.cause;
    if (['ENOSPC', 'EFBIG', 'EDQUOT'].includes((thrown as NodeJS.ErrnoException | undefined)?.code ?? ''))
      return new SluiceError(SqlState.diskFull, 'could not write a file: no space is left on the disk');
    if (thrown instanceof RangeError && thrown.message.includes('call stack')) return tooDeep();
    return new SluiceError(code, thrown instanceof Error ? thrown.message : String(thrown), {
      cause: thrown,
    });
  }

  /** The same failure, led by what it happened to: `table "clicks": connection refused`. */
  within(subject: string): SluiceError {
    return new SluiceError(this.code, `${subject}: ${this.message}`, this.details);
  }
}

export function unsupported(what: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.featureNotSupported, `${what} is not supported`, { hint });
}

export function tooDeep(): SluiceError {
  return new SluiceError(
    SqlState.statementTooComplex,
    'the statement or one of its values is nested too deeply',
  );
}
