import { invalidBinary, type Codec } from './codec.js';

/** For all types whose binary form is their text. */
export const verbatim: Codec = {
  encode: (text, out) => out.copy(text, text.start, text.end),
  decode: (input) => input.text(),
};

/** The text follows a version number. */
export const jsonb: Codec = {
  encode(text, out) {
    out.byte(1);
    verbatim.encode(text, out);
  },
  decode(input) {
    const version = input.byte();
    if (version !== 1) throw invalidBinary(`unsupported jsonb version number ${version}`);
    return input.text();
  },
};

export const bytea: Codec = {
  encode(text, out) {
    text.expect('\\x');
    const bytes = Buffer.from(text.bytes.toString('latin1', text.position, text.end), 'hex');
    if (2 * bytes.length !== text.end - text.position) throw text.malformed();
    out.bytes(bytes);
  },
  decode: (input) => `\\x${input.bytes().toString('hex')}`,
};

export const uuid: Codec = {
  size: 16,
  encode(text, out) {
    const bytes = Buffer.from(text.toString().replaceAll('-', ''), 'hex');
    if (bytes.length !== 16) throw text.malformed();
    out.bytes(bytes);
  },
  decode: (input) =>
    input
      .bytes(16)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
};

/** The one-byte `"char"` of the catalogs. Its text is empty for 0, and octal beyond ASCII. */
export const char: Codec = {
  size: 1,
  encode(text, out) {
    const [octal, ascii = '\0'] = text.groups(/^(?:\\([0-3][0-7]{2})|([^\x80-\uffff]))?$/);
    out.byte(octal ? parseInt(octal, 8) : ascii.charCodeAt(0));
  },
  decode(input) {
    const byte = input.byte();
    if (byte === 0) return '';
    return byte < 0x80 ? String.fromCharCode(byte) : `\\${byte.toString(8)}`;
  },
};

export const bits: Codec = {
  encode(text, out) {
    const [digits = ''] = text.groups(/^([01]*)$/);
    out.int32(digits.length);
    for (const octet of digits.match(/.{1,8}/g) ?? []) out.byte(parseInt(octet.padEnd(8, '0'), 2));
  },
  decode(input) {
    const count = input.int32();
    if (count < 0) throw invalidBinary('invalid length in external bit string');
    const octets = Array.from(input.bytes(Math.ceil(count / 8)), (byte) => byte.toString(2).padStart(8, '0'));
    return octets.join('').slice(0, count);
  },
};
