import { TimeUnit } from 'apache-arrow';
import { dateText, DAY, floorDivide, timestampText } from '../../types/instants.js';
import { ENDLESS_DAYS, ENDLESS_MICROS } from './endless.js';

export const MS_PER_DAY = 86_400_000;

/** Digits past the microsecond are dropped. */
export function toMicros(count: bigint, unit: TimeUnit): bigint {
  if (unit === TimeUnit.NANOSECOND) return floorDivide(count, 1000n);
  return count * (unit === TimeUnit.SECOND ? 1_000_000n : unit === TimeUnit.MILLISECOND ? 1000n : 1n);
}

export function dayCountText(days: number): string {
  if (Math.abs(days) === ENDLESS_DAYS) return days < 0 ? '-infinity' : 'infinity';
  return dateText(BigInt(days) * DAY);
}

export function timeCountText(count: bigint, unit: TimeUnit, isZoned: boolean): string {
  if (count === ENDLESS_MICROS || count === -ENDLESS_MICROS) return count < 0 ? '-infinity' : 'infinity';
  return timestampText(toMicros(count, unit), isZoned ? '+00' : '');
}
