import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** For an option that a table needs, and that IMPORT FOREIGN SCHEMA does without. */
export function needed<Value>(name: string, value: Value | undefined): Value {
  if (value !== undefined) return value;
  throw new SluiceError(SqlState.fdwOptionNameNotFound, `option "${name}" is required`);
}
