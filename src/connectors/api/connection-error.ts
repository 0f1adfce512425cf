import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

export const UNREACHABLE: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'connection refused',
  ENOTFOUND: 'unknown host',
  EAI_AGAIN: 'the name could not be looked up',
  EHOSTUNREACH: 'no route to the host',
  ENETUNREACH: 'no route to the host',
  UND_ERR_CONNECT_TIMEOUT: 'no answer in time',
};

/** What to tell of a connection to `server` that could not be made, or broke. */
export function connectionError(server: string, thrown: unknown): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  const { code = '', message, reason } = thrown as NodeJS.ErrnoException & { reason?: string };
  const unable = (why: string, details: SluiceError['details']): SluiceError =>
    new SluiceError(SqlState.unableToConnect, `could not connect to ${server}: ${why}`, details);

  const unreachable = UNREACHABLE[code];
  if (unreachable) return unable(unreachable, { transient: true });
  if (code.startsWith('ERR_SSL')) return unable(`TLS failed: ${reason ?? code}`, {});
  if (isTlsFailure(thrown))
    return unable(message, { hint: 'The option "ca_file" names the authorities to trust.' });
  const isSilent = /TIMEOUT|TIMEDOUT/.test(code);
  return new SluiceError(
    SqlState.connectionFailure,
    isSilent ? `${server} was silent for too long` : `the connection to ${server} broke: ${message}`,
    { transient: true, hint: isSilent ? 'The option "timeout" sets how long to wait.' : undefined },
  );
}

export function isTlsFailure(thrown: unknown): boolean {
  return /^ERR_SSL|CERT|SIGNATURE/.test(String((thrown as { code?: unknown }).code));
}
