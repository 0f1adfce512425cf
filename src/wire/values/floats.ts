import { formatFloat, POWERS_OF_TEN } from '../../types/float-text.js';
import type { Codec } from './codec.js';
import type { TextCursor } from './text-cursor.js';

/** The one shortest text of a `real` whose nearest double lies halfway between two reals, and rounds to the wrong one. */
const DOUBLY_ROUNDED = 7.038531e-26;

export const float4: Codec = {
  size: 4,
  encode(text, out) {
    const value = readFloat(text);
    out.float32(Math.abs(value) === DOUBLY_ROUNDED ? value * (1 - Number.EPSILON) : value);
  },
  decode: (input) => formatFloat(shortestReal(input.bytes(4).readFloatBE()), 1e6),
};

export const float8: Codec = {
  size: 8,
  encode: (text, out) => out.float64(readFloat(text)),
  // Of the many NaNs, PostgreSQL's clients know one.
  encodeRaw: ({ float }, out) => out.float64(Number.isNaN(float) ? NaN : float),
  decode: (input) => formatFloat(input.bytes(8).readDoubleBE(), 1e15),
};

function readFloat(text: TextCursor): number {
  const sign = text.accept('-') ? -1 : 1;
  const first = text.position;
  const whole = text.moreDigits(0);
  const hasDigits = text.position > first;
  text.accept('.');
  const point = text.position;
  const digits = text.moreDigits(whole);
  const divisor = POWERS_OF_TEN[text.position - point];
  // The quotient of two exact doubles is correctly rounded.
  if (hasDigits && text.atEnd && divisor && Number.isSafeInteger(digits)) return (sign * digits) / divisor;

  const written = text.toString();
  const value = Number(written);
  if (written === '' || (Number.isNaN(value) && written !== 'NaN')) throw text.malformed();
  return value;
}

/** The number of fewest digits that still means this `real`. */
function shortestReal(real: number): number {
  if (real === 0 || !Number.isFinite(real)) return real;
  for (let digits = 1; ; digits++) {
    const candidate = Number(real.toPrecision(digits));
    if (Math.fround(candidate) === real && Math.abs(candidate) !== DOUBLY_ROUNDED) return candidate;
  }
}
