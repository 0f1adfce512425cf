import { timestampText } from '../../types/instants.js';

const FIRST = BigInt(Date.parse('0001-01-01T00:00:00Z')) * 1000n;
const LAST = BigInt(Date.parse('9999-12-31T23:59:59Z')) * 1000n + 999_999n;

/** Microseconds since 1970 as `2015-03-15 12:00:00.25`. Nothing outside the years that all databases spell alike. */
export function instantText(microseconds: bigint): string | undefined {
  return microseconds < FIRST || microseconds > LAST ? undefined : timestampText(microseconds);
}
