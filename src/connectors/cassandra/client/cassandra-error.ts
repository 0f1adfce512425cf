import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { connectionError } from '../../api/connection-error.js';

interface DriverError extends Error {
  readonly code?: number | string;
  /** Of a request that no node would take: the failure at each. */
  readonly innerErrors?: Readonly<Record<string, DriverError | string>> | null;
}

interface Verdict {
  readonly state: string;
  readonly transient?: boolean;
  /** The node refused the request before it did anything. */
  readonly isRefusal?: boolean;
}

/** By the native protocol's error codes. */
const VERDICTS: Readonly<Partial<Record<number | string, Verdict>>> = {
  0x0100: { state: SqlState.invalidPassword, isRefusal: true },
  0x1000: { state: SqlState.insufficientResources, isRefusal: true, transient: true }, // Too few replicas are up.
  0x1001: { state: SqlState.insufficientResources, transient: true }, // Overloaded.
  0x1002: { state: SqlState.unableToConnect, isRefusal: true, transient: true }, // Still starting.
  0x1100: { state: SqlState.fdwError, transient: true }, // A write timed out.
  0x1200: { state: SqlState.fdwError, transient: true }, // A read timed out.
  0x2100: { state: SqlState.insufficientPrivilege, isRefusal: true },
  0x2200: { state: SqlState.fdwError, isRefusal: true }, // An invalid request.
  0x2400: { state: SqlState.duplicateTable, isRefusal: true },
};

export function cassandraError(thrown: unknown): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  const [node, cause] = rootOf(thrown as DriverError);
  const { name, message, code = '' } = cause;
  if (name === 'AuthenticationError') {
    const reason = message.includes('no authenticator')
      ? 'it requires the options "user" and "password"'
      : message;
    return new SluiceError(SqlState.invalidPassword, `Cassandra refused the login: ${reason}`);
  }
  if (name === 'ArgumentError') return new SluiceError(SqlState.fdwInvalidAttributeValue, message);
  if (name === 'ResponseError') {
    const { state = SqlState.fdwError, transient } = VERDICTS[code] ?? {};
    return new SluiceError(state, `Cassandra: ${message}`, { transient });
  }
  return connectionError(node, isSilence(cause) ? { code: 'ETIMEDOUT' } : cause);
}

/** No answer came, not even one that tells of a timeout among the nodes. */
export function isSilence(thrown: unknown): boolean {
  const [, { name, message }] = rootOf(thrown as DriverError);
  return name === 'OperationTimedOutError' || (name !== 'ResponseError' && /timeout/i.test(message));
}

/** Whether a write that failed so may have reached a replica all the same. */
export function leavesDoubt(thrown: unknown): boolean {
  const error = thrown as DriverError;
  const causes = error.innerErrors ? Object.values(error.innerErrors) : [error];
  return causes.some((cause) => typeof cause === 'string' || !VERDICTS[cause.code ?? '']?.isRefusal);
}

function rootOf(error: DriverError): [node: string, cause: DriverError] {
  const [[node, cause] = ['Cassandra', error]] = Object.entries(error.innerErrors ?? {});
  return [node, typeof cause === 'string' ? new Error(cause) : cause];
}
