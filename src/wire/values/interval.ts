import type { ByteWriter } from '../bytes/byte-writer.js';
import { formatClock, readClockSeconds, readFraction, totalMicros } from './clock.js';
import type { Codec } from './codec.js';
import type { TextCursor } from './text-cursor.js';

const MAX_INT32 = 0x7fff_ffff;
const MAX_INT64 = 0x7fff_ffff_ffff_ffffn;

/** The text is like `1 year 2 mons -3 days +04:05:06.7`, and the bytes are microseconds, days and months. */
export const interval: Codec = {
  size: 16,
  encode(text, out) {
    if (text.accept('infinity')) return writeInterval(out, MAX_INT64, MAX_INT32, MAX_INT32);
    if (text.accept('-infinity')) return writeInterval(out, ~MAX_INT64, ~MAX_INT32, ~MAX_INT32);
    const months = 12 * readCount(text, ' year') + readCount(text, ' mon');
    const days = readCount(text, ' day');
    const sign = readSign(text);
    const micros = text.atEnd ? 0 : totalMicros(sign * readClockSeconds(text), sign * readFraction(text));
    text.expectEnd();
    writeInterval(out, micros, days, months);
  },

  decode(input) {
    const [micros, days, months] = [input.int64(), input.int32(), input.int32()];
    if (micros === MAX_INT64 && days === MAX_INT32 && months === MAX_INT32) return 'infinity';
    if (micros === ~MAX_INT64 && days === ~MAX_INT32 && months === ~MAX_INT32) return '-infinity';
    const counts = { year: Math.trunc(months / 12), mon: months % 12, day: days };
    const parts = Object.entries(counts)
      .filter(([, count]) => count !== 0)
      .map(([unit, count]) => `${count} ${unit}${count === 1 ? '' : 's'}`);
    if (micros < 0n) parts.push(`-${formatClock(-micros)}`);
    else if (micros > 0n || parts.length === 0) parts.push(formatClock(micros));
    // A positive part shows its sign when it follows a negative one.
    return parts
      .map((part, index) => (parts[index - 1]?.startsWith('-') && !part.startsWith('-') ? `+${part}` : part))
      .join(' ');
  },
};

/** Reads a count of `unit` if that comes next. */
function readCount(text: TextCursor, unit: string): number {
  const from = text.position;
  const count = readSign(text) * text.moreDigits(0);
  if (!text.accept(unit)) {
    text.position = from;
    return 0;
  }
  text.accept('s');
  text.accept(' ');
  return count;
}

function readSign(text: TextCursor): number {
  return !text.accept('+') && text.accept('-') ? -1 : 1;
}

function writeInterval(out: ByteWriter, micros: number | bigint, days: number, months: number): void {
  out.int64(micros);
  out.int32(days);
  out.int32(months);
}
