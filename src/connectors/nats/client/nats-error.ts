import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { connectionError } from '../../api/connection-error.js';

const STREAM_NOT_FOUND = 10059;
const NOT_ENABLED = [10039, 10076];

/** JetStream's account of a request that it has refused. */
export interface ApiFailure {
  readonly code: number;
  readonly err_code: number;
  readonly description: string;
}

/** Words what the driver has thrown. Its errors are told by name, since it is loaded late. */
export function natsError(server: string, thrown: unknown): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  if (!(thrown instanceof Error)) return connectionError(server, new Error('the server closed it'));
  const failure = apiFailureOf(thrown);
  if (failure) return jetStreamError(failure);
  switch (thrown.name) {
    case 'AuthorizationError':
    case 'UserAuthenticationExpiredError':
      return new SluiceError(
        SqlState.invalidAuthorizationSpecification,
        `${server} refused the login: ${thrown.message}`,
      );
    case 'PermissionViolationError':
      return new SluiceError(SqlState.insufficientPrivilege, `${server} refused: ${thrown.message}`);
    case 'JetStreamNotEnabled':
      return new SluiceError(
        SqlState.objectNotInPrerequisiteState,
        `JetStream does not answer on ${server}`,
        {
          hint: 'It is not enabled for this account or domain, or is still starting.',
          transient: true,
        },
      );
    case 'TimeoutError':
      return silence(server);
    default:
      if (/does not support 'tls'|'tls' is not available/.test(thrown.message))
        return new SluiceError(
          SqlState.unableToConnect,
          `could not connect to ${server}: it does not offer TLS`,
        );
      return thrown.cause instanceof Error
        ? natsError(server, thrown.cause)
        : connectionError(server, thrown);
  }
}

export function silence(server: string): SluiceError {
  return connectionError(server, { code: 'ETIMEDOUT' });
}

export function jetStreamError(failure: ApiFailure): SluiceError {
  const { code, err_code: reason, description } = failure;
  const isDisabled = NOT_ENABLED.includes(reason);
  const state =
    reason === STREAM_NOT_FOUND
      ? SqlState.undefinedObject
      : isDisabled
        ? SqlState.objectNotInPrerequisiteState
        : SqlState.fdwError;
  const transient = code === 429 || /temporarily|offline/.test(description);
  return new JetStreamRefusal(reason, state, `JetStream refused: ${description}`, transient);
}

class JetStreamRefusal extends SluiceError {
  constructor(
    /** JetStream's number for it. */
    readonly reason: number,
    code: string,
    message: string,
    transient: boolean,
  ) {
    super(code, message, { transient });
  }
}

export function isRefusal(thrown: unknown, reason: number): boolean {
  return thrown instanceof JetStreamRefusal && thrown.reason === reason;
}

function apiFailureOf(error: Error): ApiFailure | undefined {
  return (error as { apiError?: () => ApiFailure }).apiError?.();
}
