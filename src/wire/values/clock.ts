import { twoDigits } from '../../types/calendar.js';
import type { TextCursor } from './text-cursor.js';

export const MICROS_PER_SECOND = 1_000_000;

/** The microseconds in a unit of the last decimal, by the number of decimals. */
const MICROS_PER_UNIT = [1_000_000, 100_000, 10_000, 1000, 100, 10, 1];

/** Reads `12:34:56` as seconds. */
export function readClockSeconds(text: TextCursor): number {
  const hours = text.digits();
  text.expect(':');
  const minutes = text.digits();
  text.expect(':');
  return hours * 3600 + minutes * 60 + text.digits();
}

/** Reads the decimals of a second, if there are any, as microseconds. */
export function readFraction(text: TextCursor): number {
  if (!text.accept('.')) return 0;
  const first = text.position;
  const digits = text.digits();
  const unit = MICROS_PER_UNIT[text.position - first];
  if (unit === undefined) throw text.malformed();
  return digits * unit;
}

/** Reads `+05`, `-03:30` or `+00:19:32` as seconds east of Greenwich. */
export function readOffset(text: TextCursor): number {
  const isWest = text.accept('-');
  if (!isWest) text.expect('+');
  let seconds = text.digits() * 3600;
  if (text.accept(':')) seconds += text.digits() * 60;
  if (text.accept(':')) seconds += text.digits();
  return isWest ? -seconds : seconds;
}

/** Joins whole seconds and microseconds, as a plain number where that is exact. */
export function totalMicros(seconds: number, micros: number): number | bigint {
  const whole = seconds * MICROS_PER_SECOND;
  if (Number.isSafeInteger(whole) && Number.isSafeInteger(whole + micros)) return whole + micros;
  return BigInt(seconds) * BigInt(MICROS_PER_SECOND) + BigInt(micros);
}

/** `micros` must not be negative. */
export function formatClock(micros: bigint): string {
  const clock = formatSeconds(Number(micros / 1_000_000n));
  const fraction = Number(micros % 1_000_000n);
  return fraction === 0 ? clock : `${clock}.${String(fraction).padStart(6, '0').replace(/0+$/, '')}`;
}

export function formatOffset(secondsEast: number): string {
  return (secondsEast < 0 ? '-' : '+') + formatSeconds(Math.abs(secondsEast)).replace(/(:00)+$/, '');
}

function formatSeconds(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  return `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}`;
}
