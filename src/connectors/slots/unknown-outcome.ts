import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** `doubt` completes "it is not known whether ...". */
export function unknownOutcome(doubt: string, thrown: unknown): SluiceError {
  return new SluiceError(
    SqlState.transactionResolutionUnknown,
    `it is not known whether ${doubt}: ${SluiceError.from(thrown).message}`,
    { hint: 'Look at the table before you run the transaction again.' },
  );
}
