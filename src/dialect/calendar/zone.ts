import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { daysOf } from '../../types/calendar.js';
import { abbreviationOffset, isChangingAbbreviation } from './zone-abbreviations.js';
import { findZone, isPosixWithRules, posixOffset } from './zone-names.js';

/** Seconds east of Greenwich, or the name of a zone whose offset changes. */
export type Zone = number | string;

export const SECONDS_PER_DAY = 86_400;
export const UNIX_EPOCH = daysOf(1970, 1, 1) * SECONDS_PER_DAY;

/** No zone changed before the first, and the rules that hold after the second repeat with the calendar. */
const EARLIEST = daysOf(1800, 1, 1) * SECONDS_PER_DAY;
const CYCLE = daysOf(2400, 1, 1) * SECONDS_PER_DAY;

const formatters = new Map<string, Intl.DateTimeFormat>();

/** A zone as `AT TIME ZONE` and literals name it: an abbreviation comes before a zone of the same name. */
export function tryZone(text: string): Zone | undefined {
  const known = abbreviationOffset(text.toLowerCase()) ?? findZone(text)?.id ?? posixOffset(text);
  if (known !== undefined) return typeof known === 'string' ? zoneOfId(known) : known;
  if (!isChangingAbbreviation(text.toLowerCase()) && !isPosixWithRules(text)) return undefined;
  throw unsupported(`time zone "${text}"`, 'Name the zone, as in Europe/Moscow, or give its offset.');
}

export function readZone(text: string): Zone {
  const zone = tryZone(text);
  if (zone !== undefined) return zone;
  throw new SluiceError(SqlState.invalidParameterValue, `time zone "${text}" not recognized`);
}

/** The zone that the engine knows by this name. */
export function zoneOfId(id: string): Zone {
  if (id === 'UTC') return 0;
  return (id.startsWith('Etc/GMT') ? posixOffset(id) : undefined) ?? id;
}

/** The zone's offset at an instant, given in seconds from 2000. */
export function offsetAt(zone: Zone, instant: number): number {
  if (typeof zone === 'number') return zone;
  const formatter =
    formatters.get(zone) ?? new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
  formatters.set(zone, formatter);
  const alike = instant > CYCLE ? CYCLE + (instant % CYCLE) : Math.max(instant, EARLIEST);
  const [, offset = ''] = formatter.format((alike - UNIX_EPOCH) * 1000).split('GMT');
  return 0 - (posixOffset(offset) ?? 0);
}

/** A time that the clocks skipped takes the offset before the change, and one that they repeated the offset after. */
export function offsetOfLocal(zone: Zone, local: number): number {
  const after = offsetAt(zone, local + SECONDS_PER_DAY);
  return offsetAt(zone, local - after) === after ? after : offsetAt(zone, local - SECONDS_PER_DAY);
}
