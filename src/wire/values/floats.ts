import { DOUBLY_ROUNDED, formatFloat, POWERS_OF_TEN, shortestReal } from '../../types/float-text.js';
import type { Codec } from './codec.js';
import type { TextCursor } from './text-cursor.js';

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
