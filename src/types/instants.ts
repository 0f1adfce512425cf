import { dateOf, daysOf, formatDay, twoDigits } from './calendar.js';

/*
 * An instant is a count of microseconds since 1970, as in a predicate.
 */

export const MILLISECOND = 1000n;
const SECOND = 1000n * MILLISECOND;
export const DAY = 86_400n * SECOND;

const EPOCH = daysOf(1970, 1, 1);
const CLOCK = String.raw`(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,6})\d*)?)?`;
const OFFSET = String.raw`(?:Z|([+-])(\d\d):?(\d\d)?)?`;
const INSTANT = new RegExp(String.raw`^(\d{4,})-(\d\d)-(\d\d)(?:[T ]${CLOCK}${OFFSET})?( BC)?$`);

/** Reads a finite date or timestamp in PostgreSQL's form or in ISO 8601. */
export function parseInstant(text: string): bigint | undefined {
  const match = INSTANT.exec(text);
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((digits) => Number(digits ?? 0));
  const [fraction = '', sign, offsetHours = 0, offsetMinutes = 0, era] = match.slice(7);
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -1 : 1);
  const days = daysOf(era ? 1 - year : year, month, day) - EPOCH;
  const date = dateOf(days + EPOCH);
  if (date.month !== month || date.day !== day || hour > 23 || minute > 59 || second > 59) return undefined;
  const seconds = (hour * 60 + minute - offset) * 60 + second;
  return BigInt(days) * DAY + BigInt(seconds) * SECOND + BigInt(fraction.padEnd(6, '0'));
}

/** In PostgreSQL's form. */
export function dateText(instant: bigint): string {
  return formatDay(Number(floorDivide(instant, DAY)) + EPOCH);
}

/** In PostgreSQL's form, with `zone` after the time. */
export function timestampText(instant: bigint, zone = ''): string {
  const days = floorDivide(instant, DAY);
  return formatDay(Number(days) + EPOCH, ` ${durationText(instant - days * DAY)}${zone}`);
}

/** Such as `36:00:00.5`. Up to a day, that is also a time. */
export function durationText(microseconds: bigint): string {
  if (microseconds < 0n) return `-${durationText(-microseconds)}`;
  const seconds = Number(microseconds / SECOND);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor).map(twoDigits);
  const fraction = `.${String(microseconds % SECOND).padStart(6, '0')}`.replace(/\.?0+$/, '');
  return clock.join(':') + fraction;
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}
