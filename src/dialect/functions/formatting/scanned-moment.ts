import { dateOf, daysOf } from '../../../types/calendar.js';
import { demand } from '../../calendar/date-errors.js';
import { MICROS_PER_SECOND } from '../../calendar/spelling.js';
import type { Moment } from '../../types/input/date-time/moment-reader.js';
import { invalidDate, type Scanned } from './scan-date.js';

const JULIAN_DAY_ZERO = daysOf(-4713, 11, 24);

/** The date and time that scanned fields make. What they leave out is as in 1 BC, January 1, 00:00. */
export function momentOf(found: Scanned): Moment {
  const [micros, days] = [microsOf(found), daysFrom(found)];
  const { zoneSign, zoneHours = 0, zoneMinutes = 0 } = found;
  demand(micros !== undefined, 'field');
  demand(zoneHours >= 0 && zoneHours <= 15 && zoneMinutes >= 0 && zoneMinutes < 60, 'offset');
  // Halves round away from the year 2000.
  const unit = 10 ** (6 - (found.precision ?? 6));
  const rounded = days < 0 ? -Math.round(-micros / unit) : Math.round(micros / unit);
  return { days, micros: rounded * unit, zone: zoneSign && zoneSign * (zoneHours * 3600 + zoneMinutes * 60) };
}

function microsOf(found: Scanned): number | undefined {
  const { secondOfDay = 0, millis = 0, micros = 0 } = found;
  let hour = found.hour || Math.trunc(secondOfDay / 3600);
  const minute = found.minute || Math.trunc(secondOfDay / 60) % 60;
  const second = found.second || secondOfDay % 60;
  if (found.hasTwelveHours) {
    if (hour < 1 || hour > 12) throw invalidDate(`hour "${hour}" is invalid for the 12-hour clock`);
    hour = (hour % 12) + (found.isAfternoon ? 12 : 0);
  }
  const fraction = millis * 1000 + micros;
  const isValid = Math.min(hour, minute, second, fraction) >= 0 && hour < 24 && minute < 60 && second < 60;
  return isValid && fraction < MICROS_PER_SECOND
    ? ((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND + fraction
    : undefined;
}

function daysFrom(found: Scanned): number {
  const { julianDay, week, weekday, weekOfMonth, isIsoWeek } = found;
  let date = julianDay ? dateOf(JULIAN_DAY_ZERO + julianDay) : { year: yearOf(found), month: 1, day: 1 };
  const fromMonday = weekday && weekday > 1 ? weekday - 2 : weekday ? 6 : 0;
  if (week && isIsoWeek) date = dateOf(firstIsoDay(date.year) + (week - 1) * 7 + fromMonday);
  date.day = weekOfMonth ? weekOfMonth * 7 - 6 : found.day || date.day;
  date.month = found.month || date.month;

  const dayOfYear = week && !isIsoWeek ? week * 7 - 6 : found.dayOfYear;
  if (dayOfYear && (date.month <= 1 || date.day <= 1)) {
    if (!date.year && !found.isBeforeChrist)
      throw invalidDate('cannot calculate day of year without year information');
    const counted = dateOf((isIsoWeek ? firstIsoDay(date.year) : daysOf(date.year, 1, 1)) + dayOfYear - 1);
    demand(isIsoWeek || counted.year === date.year, 'field');
    if (isIsoWeek) date = counted;
    if (date.month <= 1) date.month = counted.month;
    if (date.day <= 1) date.day = counted.day;
  }
  demand(date.month >= 1 && date.month <= 12 && date.day >= 1 && date.day <= 31, 'field');
  const days = daysOf(date.year, date.month, date.day);
  demand(
    dateOf(days).day === date.day || !(found.year || found.century || julianDay || (week && isIsoWeek)),
    'field',
  );
  return days;
}

/** With a year 0. */
function yearOf({ year = 0, yearDigits = 0, century: given = 0, isBeforeChrist }: Scanned): number {
  const sign = isBeforeChrist ? -1 : 1;
  const century = sign * given;
  if (year && !(century && yearDigits <= 2)) return sign * year + (sign * year < 0 ? 1 : 0);
  if (!century) return 0;
  if (!year) return century > 0 ? century * 100 - 99 : century * 100 + 1;
  const within = year % 100 || 100;
  return century > 0 ? (century - 1) * 100 + within : (century + 1) * 100 - within + 1;
}

/** The Monday of the week that holds January 4. Day 2 was a Monday. */
function firstIsoDay(year: number): number {
  return Math.floor((daysOf(year, 1, 4) - 2) / 7) * 7 + 2;
}
