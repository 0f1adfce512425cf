import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { overLimit, shownAmount, type Limits } from '../types/limits.js';
import { badLine } from './file-error.js';

/** What a smaller file counts as, so that a small output passes whatever its ratio. */
const LEAST_PACKED_SIZE = 2 ** 20;

/** The work on each field of a file is the main thread's. */
export const MOST_FIELDS = 100_000;

export function assertFieldCount(count: number): void {
  if (count > MOST_FIELDS)
    throw new SluiceError(SqlState.programLimitExceeded, `it has more than ${MOST_FIELDS} fields`);
}

export function assertExpansion(packed: number, unpacked: number, limits: Limits): void {
  if (unpacked <= limits.expansion * Math.max(packed, LEAST_PACKED_SIZE)) return;
  throw overLimit(`it unpacks to more than ${limits.expansion} times its size`, 'expansion', limits);
}

/** `doubt` names another possible cause. */
export function rowTooLong(limits: Limits, line?: number, doubt = ''): SluiceError {
  const problem = `row is longer than ${shownAmount(limits.recordSize, 'size')}${doubt}`;
  const error = overLimit(`a ${problem}`, 'recordSize', limits);
  return line === undefined ? error : badLine(line, `the ${problem}`, error.details.hint, error.code);
}

/** Whether the texts together have more bytes than a row may. It counts them only where their length leaves it open. */
export function isTooLong(texts: readonly (string | null | undefined)[], { recordSize }: Limits): boolean {
  let length = 0;
  for (const text of texts) length += text?.length ?? 0;
  if (length > recordSize || 3 * length <= recordSize) return length > recordSize;
  return texts.reduce((size, text) => size + Buffer.byteLength(text ?? ''), 0) > recordSize;
}
