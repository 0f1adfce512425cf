import pg from 'pg';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { linkError } from '../sql/sessions/link-error.js';
import type { Login } from '../sql/sessions/login.js';

/** The server is stopping, has crashed or is starting. */
const RESTARTING = /^57P0[123]$/;

/** The server's own error with its SQLSTATE, or else what has become of the connection. */
export function postgresError(login: Login, thrown: unknown): SluiceError {
  if (!(thrown instanceof pg.DatabaseError)) return linkError(login, thrown);
  const { code = SqlState.fdwError, message, detail, hint } = thrown;
  // With the server's own code, clients would take their connection to Sluice for lost.
  if (RESTARTING.test(code)) return linkError(login, new Error(message));
  return new SluiceError(code, message, { detail, hint });
}

/** Whether the connection can go on after it. */
export function isSurvivable(thrown: unknown): boolean {
  return thrown instanceof pg.DatabaseError && !/^(57P|08|25P03)/.test(thrown.code ?? '');
}
