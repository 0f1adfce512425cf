import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Column } from '../api/column.js';

/** Names the column in the failure to convert one of its values. */
export function withinColumn<Value>({ name }: Column, convert: () => Value): Value {
  try {
    return convert();
  } catch (error) {
    throw SluiceError.from(error, SqlState.invalidTextRepresentation).within(`column "${name}"`);
  }
}
