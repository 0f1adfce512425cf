import { quoteText } from '../../../duckdb-sql/quote.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { readZone, zoneOfId, type Zone } from '../../calendar/zone.js';
import type { SessionFacts } from '../../environment.js';
import type { Expression } from '../../expression.js';
import { readOffset } from '../../types/input/date-time/clock-text.js';

/** SQL between instants and what the clocks of a zone show. */
export interface Clock {
  /** Its offset never changes. */
  readonly isFixed: boolean;
  local(instant: string): string;
  instant(local: string): string;
}

/** Where a bare offset with a plus sign lies. */
type Direction = 'east' | 'west';

export const UTC: Clock = {
  isFixed: true,
  local: (instant) => `pg.utc_time(${instant})`,
  instant: (local) => `pg.utc_instant(${local})`,
};

/** A zone's name for the engine, or its offset in seconds. */
export const zoneFunction: ScalarFunction = {
  name: 'sluice_zone',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: (name: string, positive: Direction) => String(zoneNamed(name, positive)),
};

export function sessionClock(session: SessionFacts): Clock {
  return clockOf(zoneOfId(session.timeZone));
}

/** The clock of the zone that an argument names. */
export function namedClock({ constant }: Expression, sql: string, positive: Direction = 'west'): Clock {
  if (typeof constant === 'string') return clockOf(zoneNamed(constant, positive));
  const convert = (direction: 'local' | 'instant', value: string): string => {
    const shifted = shiftedClock('to_seconds(CAST(zone AS INTEGER))')[direction](value);
    const either = `CASE WHEN regexp_matches(zone, '^[-0-9]') THEN ${shifted} ELSE timezone(zone, ${value}) END`;
    return `list_transform([${zoneFunction.name}(${sql}, '${positive}')], lambda zone: ${either})[1]`;
  };
  return {
    isFixed: false,
    local: (instant) => convert('local', instant),
    instant: (local) => convert('instant', local),
  };
}

/** The clock that is ahead of UTC by an interval. */
export function shiftedClock(offset: string): Clock {
  return {
    isFixed: true,
    local: (instant) => `(${UTC.local(instant)} + ${offset})`,
    instant: (local) => UTC.instant(`${local} - ${offset}`),
  };
}

function zoneNamed(name: string, positive: Direction): Zone {
  if (positive === 'west' || !/^[\d+-]/.test(name)) return readZone(name);
  try {
    return readOffset(name);
  } catch {
    throw new SluiceError(SqlState.invalidParameterValue, `invalid numeric time zone "${name}"`);
  }
}

function clockOf(zone: Zone): Clock {
  if (typeof zone === 'number') return zone === 0 ? UTC : shiftedClock(`to_seconds(${zone})`);
  const convert = (value: string): string => `timezone(${quoteText(zone)}, ${value})`;
  return { isFixed: false, local: convert, instant: convert };
}
