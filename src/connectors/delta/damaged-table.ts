import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

export function damagedTable(problem: string): SluiceError {
  return new SluiceError(SqlState.dataCorrupted, `the Delta table is damaged: ${problem}`);
}
