import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** A step compares one letter of a text with up to 32 of a needle. */
const MOST_STEPS = 100_000_000;
let steps = 0;

/** A search cannot be interrupted and holds up every connection, so the rows that come together share a budget. */
export function spend(amount: number, kind: string): void {
  if (steps === 0) queueMicrotask(() => (steps = 0));
  steps += amount + 1;
  if (steps > MOST_STEPS) throw tooLong(kind);
}

export function tooLong(kind: string): SluiceError {
  return new SluiceError(
    SqlState.programLimitExceeded,
    `the text and the needle are too long for contains_${kind}`,
  );
}
