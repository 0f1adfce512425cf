import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

const REASONS: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'the connection was reset',
  ENOTFOUND: 'unknown host',
  EHOSTUNREACH: 'no route to the host',
};

/** The three digits with which the server refused a command. Undefined if the connection failed instead. */
function replyCode(thrown: unknown): number | undefined {
  const { code } = thrown as { code?: unknown };
  return typeof code === 'number' ? code : undefined;
}

/** In FTP a reply from 500 on is final. Any other failure may pass. */
export function isFinal(thrown: unknown): boolean {
  return (replyCode(thrown) ?? 0) >= 500;
}

/** `action` completes "could not ...". */
export function ftpError(action: string, thrown: unknown, code?: string): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  const { code: errno = '', message } = thrown as NodeJS.ErrnoException;
  const state = code ?? (isFinal(thrown) ? SqlState.ioError : SqlState.connectionFailure);
  const reason = REASONS[errno] ?? message.trim();
  return new SluiceError(state, `could not ${action}: ${reason}`, { transient: !isFinal(thrown) });
}
