import { unsupported } from '../../errors/sluice-error.js';
import { daysOf, formatDay, twoDigits } from '../../types/calendar.js';
import { outOfRange } from './date-errors.js';
import { offsetOfLocal, SECONDS_PER_DAY, type Zone } from './zone.js';

/* The spellings from which DuckDB's casts make dates and times. Days count from 2000-01-01. */

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_DAY = SECONDS_PER_DAY * MICROS_PER_SECOND;

const FIRST_DAY = daysOf(-4713, 11, 24);
const LAST_DATE = daysOf(5_874_897, 12, 31);
const LAST_TIMESTAMP_DAY = daysOf(294_276, 12, 31);
const LAST_ENGINE_DAY = daysOf(294_246, 12, 31);

export function spellDate(days: number): string {
  if (!(days >= FIRST_DAY && days <= LAST_DATE)) throw outOfRange('date');
  return formatDay(days).replace('BC', '(BC)');
}

/** `micros` may reach into other days. */
export function spellTimestamp(days: number, micros: number): string {
  const carry = Math.floor(micros / MICROS_PER_DAY);
  if (!(days + carry >= FIRST_DAY && days + carry <= LAST_TIMESTAMP_DAY)) throw outOfRange('timestamp');
  if (days + carry > LAST_ENGINE_DAY) throw unsupported('a timestamp after the year 294246');
  return `${spellDate(days + carry)} ${spellClock(micros - carry * MICROS_PER_DAY)}`;
}

/** Without a zone, DuckDB takes the session's. */
export function spellInstant(days: number, micros: number, zone: Zone | undefined): string {
  if (zone === undefined) return spellTimestamp(days, micros);
  const offset = offsetOfLocal(zone, days * SECONDS_PER_DAY + Math.floor(micros / MICROS_PER_SECOND));
  return `${spellTimestamp(days, micros - offset * MICROS_PER_SECOND)}+00`;
}

export function spellClock(micros: number): string {
  const fraction = micros % MICROS_PER_SECOND;
  const whole = spellSeconds((micros - fraction) / MICROS_PER_SECOND);
  return fraction === 0 ? whole : `${whole}.${String(fraction).padStart(6, '0')}`;
}

export function spellOffset(secondsEast: number): string {
  return `${secondsEast < 0 ? '-' : '+'}${spellSeconds(Math.abs(secondsEast))}`;
}

function spellSeconds(seconds: number): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map(twoDigits).join(':');
}
