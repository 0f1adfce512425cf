import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** Each is a file and an upload of its own. */
export const MOST_PARTITIONS = 2000;

export function assertPartitionCount(count: number): void {
  if (count <= MOST_PARTITIONS) return;
  throw new SluiceError(
    SqlState.programLimitExceeded,
    `a commit can write at most ${MOST_PARTITIONS} partitions`,
  );
}
