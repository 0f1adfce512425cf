import { unsupported } from '../../errors/sluice-error.js';
import type { Codec } from './codec.js';
import { uint4 } from './integers.js';

/** `regclass` and its kin. The binary form is an object id, which the text gives only for an object without a name. */
export const objectReference: Codec = {
  ...uint4,
  encode(text, out) {
    const written = text.toString();
    if (written === '-') return out.int32(0);
    if (/^\d+$/.test(written)) return uint4.encode(text, out);
    throw unsupported(`binary format for the object name "${written}"`, 'Cast the value to oid or to text.');
  },
};

export const xid8: Codec = {
  size: 8,
  encode: (text, out) => out.int64(BigInt(text.toString())),
  decode: (input) => String(BigInt.asUintN(64, input.int64())),
};

export const tid: Codec = {
  size: 6,
  encode(text, out) {
    const [block, offset] = text.groups(/^\((\d+),(\d+)\)$/);
    out.int32(Number(block));
    out.int16(Number(offset));
  },
  decode: (input) => `(${input.uint32()},${input.uint16()})`,
};

export const logSequenceNumber: Codec = {
  size: 8,
  encode(text, out) {
    for (const half of text.groups(/^([\dA-F]{1,8})\/([\dA-F]{1,8})$/)) out.int32(Number(`0x${half}`));
  },
  decode: (input) => `${input.uint32().toString(16)}/${input.uint32().toString(16)}`.toUpperCase(),
};
