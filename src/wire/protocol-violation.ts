import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

export function protocolViolation(message: string, detail?: string): SluiceError {
  return new SluiceError(SqlState.protocolViolation, message, { detail });
}
