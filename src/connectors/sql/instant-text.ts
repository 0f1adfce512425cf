export const MICROSECONDS_PER_DAY = 86_400_000_000n;

const FIRST = BigInt(Date.parse('0001-01-01T00:00:00Z')) * 1000n;
const LAST = BigInt(Date.parse('9999-12-31T23:59:59Z')) * 1000n + 999_999n;

/** Microseconds since 1970 as `2015-03-15 12:00:00.25`. Nothing outside the years that all databases spell alike. */
export function instantText(microseconds: bigint): string | undefined {
  if (microseconds < FIRST || microseconds > LAST) return undefined;
  const fraction = (microseconds - FIRST) % 1_000_000n;
  const seconds = new Date(Number((microseconds - fraction) / 1000n)).toISOString().slice(0, 19);
  return `${seconds.replace('T', ' ')}.${String(fraction).padStart(6, '0')}`.replace(/\.?0*$/, '');
}
