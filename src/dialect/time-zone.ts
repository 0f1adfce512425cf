import { SluiceError, unsupported } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { findZone, isPosixWithRules, posixOffset } from './calendar/zone-names.js';

interface TimeZoneSetting {
  /** What `SHOW TimeZone` gives. */
  readonly shown: string;
  /** The name to give DuckDB. */
  readonly engine: string;
}

const HOURS = /^\s*[+-]?(\d+\.?\d*|\.\d+)$/;
const INTERVAL = /^interval\s*'([+-]?)(\d+):(\d\d)(?::00)?'$/i;

/** Reads a value of the setting `TimeZone`. */
export function resolveTimeZone(text: string): TimeZoneSetting {
  const [, sign, hours, minutes] = INTERVAL.exec(text) ?? [];
  if (hours !== undefined)
    return hoursEast(Number(`${sign}1`) * (Number(hours) + Number(minutes) / 60), text);
  if (HOURS.test(text)) return hoursEast(Number(text), text);
  const zone = findZone(text);
  if (zone) return { shown: zone.spelling, engine: zone.id };
  const offset = posixOffset(text);
  if (offset !== undefined) return { shown: text.toUpperCase(), engine: fixedZone(offset / 3600, text) };
  if (isPosixWithRules(text)) throw inexact(text);
  throw new SluiceError(SqlState.invalidParameterValue, `invalid value for parameter "TimeZone": "${text}"`);
}

function hoursEast(hours: number, text: string): TimeZoneSetting {
  const digits = String(Math.abs(hours)).padStart(2, '0');
  const shown = hours < 0 ? `<-${digits}>+${digits}` : `<+${digits}>-${digits}`;
  return { shown, engine: fixedZone(hours, text) };
}

/** DuckDB knows a fixed offset only as one of the `Etc` zones, whose names count westwards. */
function fixedZone(hoursEast: number, text: string): string {
  if (!Number.isInteger(hoursEast) || hoursEast < -12 || hoursEast > 14) throw inexact(text);
  return hoursEast === 0 ? 'UTC' : `Etc/GMT${hoursEast > 0 ? '-' : '+'}${Math.abs(hoursEast)}`;
}

function inexact(text: string): SluiceError {
  return unsupported(`time zone "${text}"`, 'Name the zone, as in Asia/Kolkata, or give whole hours.');
}
