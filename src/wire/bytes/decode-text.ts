import { isUtf8 } from 'node:buffer';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** Reads a client's text, which must be UTF-8 without NUL. */
export function decodeText(bytes: Buffer, start = 0, end: number = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  // Bad bytes become U+FFFD, so only text that holds one needs a closer look.
  if (text.includes('\0') || (text.includes('\uFFFD') && !isUtf8(bytes.subarray(start, end)))) {
    const fault = [...firstFault(bytes.subarray(start, end))];
    const listed = fault.map((byte) => `0x${byte.toString(16).padStart(2, '0')}`).join(' ');
    throw new SluiceError(
      SqlState.characterNotInRepertoire,
      `invalid byte sequence for encoding "UTF8": ${listed}`,
    );
  }
  return text;
}

function firstFault(bytes: Buffer): Buffer {
  for (let offset = 0, size = 1; ; offset += size) {
    const lead = bytes[offset] ?? 0;
    size = lead < 0xc0 || lead >= 0xf8 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead > 0 && lead < 0x80) continue;
    const character = bytes.subarray(offset, offset + size);
    if (lead === 0 || !isUtf8(character)) return character;
  }
}
