import { STATUS_CODES } from 'node:http';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

const STATES: Readonly<Record<number, string>> = {
  401: SqlState.invalidPassword,
  403: SqlState.insufficientPrivilege,
  404: SqlState.undefinedFile,
  410: SqlState.undefinedFile,
  412: SqlState.serializationFailure,
};
const TRANSIENT = [408, 429, 500, 502, 503, 504];
const TURNED_AWAY = [408, 409, 429, 503];
const MAX_REASON = 300;

/** What the server's own account of a failure adds to its status. */
interface Cause {
  readonly reason?: string;
  readonly state?: string;
  readonly transient?: boolean;
  readonly hint?: string;
  /** The header `Retry-After`. */
  readonly retryAfter?: string;
}

/** `action` completes "could not ...". */
export function refusal(action: string, status: number, cause: Cause = {}): SluiceError {
  const reason = (cause.reason || STATUS_CODES[status])?.split('\n')[0]?.slice(0, MAX_REASON) ?? 'refused';
  return new SluiceError(
    cause.state ?? STATES[status] ?? SqlState.ioError,
    `could not ${action}: ${reason} (HTTP ${status})`,
    {
      transient: cause.transient ?? TRANSIENT.includes(status),
      hint: cause.hint,
      isTurnedAway: TURNED_AWAY.includes(status),
      retryAfterMs: pauseOf(cause.retryAfter),
    },
  );
}

/** The header holds seconds, or a date. */
function pauseOf(retryAfter = ''): number | undefined {
  const pause = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return pause > 0 ? pause : undefined;
}

/** For a reply that reports success, but comes from some other kind of server. */
export function strangeReply(action: string, expected: string): SluiceError {
  return new SluiceError(SqlState.protocolViolation, `could not ${action}: the reply is not ${expected}`, {
    hint: "Check the server's address.",
  });
}
