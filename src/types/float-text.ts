/** A double holds each of these exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** PostgreSQL's text, which has an exponent below 0.0001 and from `plainLimit` on. */
export function formatFloat(value: number, plainLimit: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const isPlain = Math.abs(value) >= 1e-4 && Math.abs(value) < plainLimit;
  return isPlain ? String(value) : value.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
}

/** The one shortest text of a `real` whose nearest double lies halfway between two reals, and rounds to the wrong one. */
export const DOUBLY_ROUNDED = 7.038531e-26;
const LEAST_NORMAL_REAL = 2 ** -126;

/** The number of fewest digits that still means this `real`. */
export function shortestReal(value: number): number {
  const real = Math.fround(value);
  if (real === 0 || !Number.isFinite(real)) return real;
  // A normal real keeps any six digits, so a shorter text shows as trailing zeros.
  for (let digits = Math.abs(real) < LEAST_NORMAL_REAL ? 1 : 6; ; digits++) {
    const candidate = Number(real.toPrecision(digits));
    if (Math.fround(candidate) === real && Math.abs(candidate) !== DOUBLY_ROUNDED) return candidate;
  }
}
