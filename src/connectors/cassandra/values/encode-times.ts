import { DAY, MILLISECOND, parseInstant } from '../../../types/instants.js';
import { integerBytes, signedVint } from './serial-forms.js';

/** A date is a count of days in which this one is 1970-01-01. */
export const EPOCH_DAY = 2n ** 31n;

const CLOCK = /^([-+]?)(\d+):(\d\d):(\d\d)(?:\.(\d{1,9}))?$/;
const INTERVAL = /^(?:([-+]?\d+) years? ?)?(?:([-+]?\d+) mons? ?)?(?:([-+]?\d+) days? ?)?(\S*)$/;

export function encodeDate(text: string): Buffer | undefined {
  const instant = parseInstant(text);
  if (instant === undefined) return undefined;
  if (instant % DAY !== 0n) throw new RangeError('it has a time of day');
  return integerBytes(instant / DAY + EPOCH_DAY, 5).subarray(1);
}

export function encodeTimestamp(text: string): Buffer | undefined {
  const instant = parseInstant(text);
  if (instant === undefined) return undefined;
  if (instant % MILLISECOND !== 0n)
    throw new RangeError('it has microseconds, which a cast to timestamptz(3) rounds off');
  return integerBytes(instant / MILLISECOND, 8);
}

export function encodeTime(text: string): Buffer | undefined {
  const nanoseconds = nanosecondsOf(text);
  if (nanoseconds === undefined) return undefined;
  if (nanoseconds < 0n || nanoseconds >= 1000n * DAY) throw new RangeError('it is out of range');
  return integerBytes(nanoseconds, 8);
}

export function encodeDuration(text: string): Buffer | undefined {
  const [whole, years = 0, months = 0, days = 0, clock] = INTERVAL.exec(text) ?? [];
  const nanoseconds = clock ? nanosecondsOf(clock) : 0n;
  if (!whole || nanoseconds === undefined) return undefined;
  const parts = [12n * BigInt(years) + BigInt(months), BigInt(days), nanoseconds];
  if (parts.some((part) => part < 0n) && parts.some((part) => part > 0n))
    throw new RangeError('its parts differ in sign');
  if (parts.some((part, index) => BigInt.asIntN(index < 2 ? 32 : 64, part) !== part))
    throw new RangeError('it is out of range');
  return Buffer.concat(parts.map(signedVint));
}

function nanosecondsOf(clock: string): bigint | undefined {
  const [whole, sign, hours = 0, minutes = 0, seconds = 0, fraction = ''] = CLOCK.exec(clock) ?? [];
  if (!whole) return undefined;
  const count = (BigInt(hours) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  return (count * 10n ** 9n + BigInt(fraction.padEnd(9, '0'))) * (sign === '-' ? -1n : 1n);
}
