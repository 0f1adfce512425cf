import type { Codec } from './codec.js';
import type { TextCursor } from './text-cursor.js';

export const bool: Codec = {
  size: 1,
  encode(text, out) {
    const isTrue = text.accept('t');
    if (!isTrue) text.expect('f');
    text.expectEnd();
    out.byte(isTrue ? 1 : 0);
  },
  decode: (input) => (input.byte() === 0 ? 'f' : 't'),
};

export const int2: Codec = {
  size: 2,
  encode: (text, out) => out.int16(integerWithin(text, -0x8000, 0x7fff)),
  encodeRaw: (value, out) => out.int16(value.smallCount),
  decode: (input) => String(input.int16()),
};

export const int4: Codec = {
  size: 4,
  encode: (text, out) => out.int32(integerWithin(text, -0x8000_0000, 0x7fff_ffff)),
  encodeRaw: (value, out) => out.int32(value.smallCount),
  decode: (input) => String(input.int32()),
};

export const uint4: Codec = {
  size: 4,
  encode: (text, out) => out.int32(integerWithin(text, 0, 0xffff_ffff)),
  decode: (input) => String(input.uint32()),
};

export const int8: Codec = {
  size: 8,
  encode(text, out) {
    const value = integerWithin(text, -Infinity, Infinity);
    if (Number.isSafeInteger(value)) return out.int64(value);
    const exact = BigInt(text.toString());
    if (BigInt.asIntN(64, exact) !== exact) throw text.malformed();
    out.int64(exact);
  },
  encodeRaw: (value, out) => out.int64(value.isSmall ? value.smallCount : value.count),
  decode: (input) => String(input.int64()),
};

function integerWithin(text: TextCursor, least: number, greatest: number): number {
  const value = text.accept('-') ? -text.digits() : text.digits();
  if (!text.atEnd || value < least || value > greatest) throw text.malformed();
  return value;
}
