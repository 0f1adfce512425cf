import type { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseJson } from '../../web/parse-json.js';
import { refusal } from '../../web/refusal.js';

export const THROTTLED = SqlState.insufficientResources;
/** Another region, or a transaction, is changing the item. Nothing was done. */
export const CONTENDED = SqlState.lockNotAvailable;

const STATES = new Map<string, string>([
  ['AccessDeniedException', SqlState.insufficientPrivilege],
  ['ConditionalCheckFailedException', SqlState.serializationFailure],
  ['ExpiredTokenException', SqlState.invalidPassword],
  ['IncompleteSignatureException', SqlState.invalidPassword],
  ['InvalidSignatureException', SqlState.invalidPassword],
  ['LimitExceededException', THROTTLED],
  ['ProvisionedThroughputExceededException', THROTTLED],
  ['ReplicatedWriteConflictException', CONTENDED],
  ['RequestLimitExceeded', THROTTLED],
  ['ResourceInUseException', SqlState.objectInUse],
  ['ResourceNotFoundException', SqlState.undefinedTable],
  ['ThrottlingException', THROTTLED],
  ['TransactionConflictException', CONTENDED],
  ['UnrecognizedClientException', SqlState.invalidPassword],
  ['ValidationException', SqlState.dataException],
]);

/** `action` completes "could not ...". */
export function dynamodbRefusal(action: string, status: number, body: string): SluiceError {
  const error = parseJson<Record<'__type' | 'message' | 'Message', string>>(body);
  const type = String(error?.__type ?? '').replace(/.*#/, '');
  const state = STATES.get(type) ?? SqlState.fdwError;
  // The account of a bad signature may repeat the session token.
  const message = state === SqlState.invalidPassword ? undefined : (error?.message ?? error?.Message);
  return refusal(action, status, {
    reason: String(message ?? type),
    state,
    hint:
      state === THROTTLED ? 'The options "read_capacity" and "write_capacity" slow Sluice down.' : undefined,
  });
}
