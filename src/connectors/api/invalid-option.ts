import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** For a fault that shows only when an option meets the other options, the columns or the files. */
export function invalidOption(name: string, problem: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.fdwInvalidAttributeValue, `option "${name}" ${problem}`, { hint });
}
