import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withDefault } from '../api/option-schema.js';
import { oneOf } from '../api/option-values.js';

export const saveMode = withDefault(
  oneOf('append', 'overwrite', 'error', 'ignore'),
  'append',
  'What a write does if the table has rows already: append, overwrite, error or ignore.',
);

export type SaveMode = ReturnType<typeof saveMode.parse>;

/** For an option that a table needs, and that IMPORT FOREIGN SCHEMA does without. */
export function needed<Value>(name: string, value: Value | undefined): Value {
  if (value !== undefined) return value;
  throw new SluiceError(SqlState.fdwOptionNameNotFound, `option "${name}" is required`);
}
