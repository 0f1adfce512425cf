import { damagedTable } from '../damaged-table.js';

const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';

/** Five characters stand for four bytes. */
export function decodeZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(text.length / 5) * 4);
  for (let start = 0; start < text.length; start += 5) {
    const digits = [...text.slice(start, start + 5)].map((digit) => DIGITS.indexOf(digit));
    const value = digits.reduce((sum, digit) => sum * 85 + digit, 0);
    if (digits.length < 5 || digits.includes(-1) || value >= 2 ** 32)
      throw damagedTable('a deletion vector is not in Z85');
    bytes.writeUInt32BE(value, (start / 5) * 4);
  }
  return bytes;
}
