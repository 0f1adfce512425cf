import { SluiceError } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';

const MAX_STEPS = 50_000_000;
let steps = 0;

/** Work on a regular expression holds up every connection, so one turn of the event loop may do only so much of it. */
export function spend(amount: number): void {
  if (steps === 0) queueMicrotask(() => (steps = 0));
  steps += amount + 1;
  if (steps > MAX_STEPS)
    throw new SluiceError(
      SqlState.programLimitExceeded,
      'regular expression is too costly for this much text',
    );
}
