/** A double holds each of these exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** PostgreSQL's text, which has an exponent below 0.0001 and from `plainLimit` on. */
export function formatFloat(value: number, plainLimit: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const isPlain = Math.abs(value) >= 1e-4 && Math.abs(value) < plainLimit;
  return isPlain ? String(value) : value.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
}
