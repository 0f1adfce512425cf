import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { connectionError } from '../../api/connection-error.js';
import type { Login } from './login.js';

/** What to tell of a connection that could not be made, or broke. */
export function linkError({ host, port }: Login, thrown: unknown): SluiceError {
  return connectionError(`${host}:${port}`, thrown);
}

export function timedOut(login: Login): SluiceError {
  const { code, message, details } = linkError(login, { code: 'ETIMEDOUT' });
  return new SluiceError(code, message, { hint: details.hint });
}

export function fellSilent(login: Login): SluiceError {
  const { code, message } = timedOut(login);
  return new SluiceError(code, message, { hint: 'The option "query_timeout" sets how long to wait.' });
}

export function offersNoTls({ host, port }: Login): SluiceError {
  return new SluiceError(
    SqlState.unableToConnect,
    `could not connect to ${host}:${port}: it does not offer TLS`,
    {
      hint: `Set the option "sslmode" to 'disable' to connect without encryption.`,
    },
  );
}
