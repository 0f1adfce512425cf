import { TimeUnit } from 'apache-arrow';
import { daysOf, formatDay, twoDigits } from '../../types/calendar.js';
import { ENDLESS_DAYS, ENDLESS_MICROS } from './endless.js';

export const MS_PER_DAY = 86_400_000;
const MICROS_PER_DAY = 86_400_000_000n;
const UNIX_EPOCH = daysOf(1970, 1, 1);

/** Digits past the microsecond are dropped. */
export function toMicros(count: bigint, unit: TimeUnit): bigint {
  if (unit === TimeUnit.NANOSECOND) return floorDivide(count, 1000n);
  return count * (unit === TimeUnit.SECOND ? 1_000_000n : unit === TimeUnit.MILLISECOND ? 1000n : 1n);
}

export function dateText(days: number): string {
  if (Math.abs(days) === ENDLESS_DAYS) return days < 0 ? '-infinity' : 'infinity';
  return formatDay(UNIX_EPOCH + days);
}

export function timestampText(count: bigint, unit: TimeUnit, isZoned: boolean): string {
  if (count === ENDLESS_MICROS || count === -ENDLESS_MICROS) return count < 0 ? '-infinity' : 'infinity';
  const micros = toMicros(count, unit);
  const days = floorDivide(micros, MICROS_PER_DAY);
  return formatDay(
    UNIX_EPOCH + Number(days),
    ` ${durationText(micros - days * MICROS_PER_DAY)}${isZoned ? '+00' : ''}`,
  );
}

/** Such as `36:00:00.5`. Up to a day, that is also a time. */
export function durationText(micros: bigint): string {
  if (micros < 0n) return `-${durationText(-micros)}`;
  const seconds = Number(micros / 1_000_000n);
  const units = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor).map(twoDigits);
  const fraction = String(micros % 1_000_000n).padStart(6, '0');
  return `${units.join(':')}.${fraction}`.replace(/\.?0{0,6}$/, '');
}

function floorDivide(number: bigint, divisor: bigint): bigint {
  return number / divisor - (number % divisor < 0n ? 1n : 0n);
}
