import type { Unit } from '../../calendar/units.js';
import { withValue } from '../../sql-pieces.js';
import { custom, scalar, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { byUnit, type UnitTable } from './by-unit.js';
import { namedClock, sessionClock, UTC, type Clock } from './clocks.js';

interface Truncation {
  readonly cut: (timestamp: string) => string;
  readonly isWithinDay?: boolean;
}

const WITHIN_DAY = { microsecond: 1, millisecond: 1e3, second: 1e6, minute: 6e7, hour: 36e8 };
const MONTHS = { month: 1, quarter: 3, year: 12, decade: 120, century: 1200, millennium: 12_000 };

const builtIn = (unit: string, isWithinDay: boolean): [string, Truncation] => [
  unit,
  { cut: (x) => `date_trunc('${unit}', ${x})`, isWithinDay },
];

const years = (count: number, first: number): Truncation => ({
  cut: (x) => withValue(x, (value) => `pg.truncate_years(${value}, ${count}, ${first})`),
});

const TIMESTAMPS: UnitTable<Truncation> = {
  ...Object.fromEntries(Object.keys(WITHIN_DAY).map((unit) => builtIn(unit, true))),
  ...Object.fromEntries(['day', 'week', 'month', 'quarter', 'year'].map((unit) => builtIn(unit, false))),
  decade: years(10, 0),
  century: years(100, 1),
  millennium: years(1000, 1),
};

type Cut = (interval: string) => string;

const INTERVALS: UnitTable<Cut> = Object.fromEntries<Cut>([
  ...Object.entries(WITHIN_DAY).map(
    ([unit, micros]) =>
      [unit, (x: string) => `(${x} - to_microseconds(pg.interval_micros(${x}) % ${micros}))`] as const,
  ),
  ['day', (x) => `pg.interval_of(pg.interval_months(${x}), day(${x}), 0)`],
  ...Object.entries(MONTHS).map(
    ([unit, count]) =>
      [unit, (x: string) => `pg.interval_of(pg.interval_months(${x}) // ${count} * ${count}, 0, 0)`] as const,
  ),
]);

export const truncateFunctions: readonly FunctionDefinition[] = [
  custom('date_trunc', ['text', 'timestamp'], (call) => ({
    sql: byUnit(TIMESTAMPS, call, ({ cut }) => cut(call.sql[1] ?? '')),
    type: { kind: 'timestamp' },
  })),
  custom('date_trunc', ['text', 'timestamptz'], truncateInstant),
  custom('date_trunc', ['text', 'timestamptz', 'text'], truncateInstant),
  custom('date_trunc', ['text', 'interval'], (call) => ({
    sql: withValue(call.sql[1] ?? '', (span) => byUnit(INTERVALS, call, (cut) => cut(span))),
    type: { kind: 'interval' },
  })),
  scalar('date_bin', ['interval', 'timestamp', 'timestamp'], 'timestamp', bin),
  scalar('date_bin', ['interval', 'timestamptz', 'timestamptz'], 'timestamptz', (stride, source, origin) =>
    UTC.instant(bin(stride, UTC.local(source), origin)),
  ),
];

export function truncateInterval(sql: string, unit: Unit): string {
  return withValue(sql, (span) => INTERVALS[unit]?.(span) ?? span);
}

function truncateInstant(call: Call): Built {
  const [, instant = '', zone = ''] = call.sql;
  const clock: Clock = call.args[2] ? namedClock(call.args[2], zone) : sessionClock(call.session);
  const sql = byUnit(TIMESTAMPS, call, ({ cut, isWithinDay }) => {
    if (clock.isFixed || !isWithinDay) return clock.instant(cut(clock.local(instant)));
    // The offset stays, so an hour that the clocks repeat remains two hours.
    return withValue(instant, (value) => {
      const excess = withValue(clock.local(value), (local) => `epoch_us(${local}) - epoch_us(${cut(local)})`);
      return `coalesce(make_timestamptz(epoch_us(${value}) - (${excess})), CASE WHEN isinf(${value}) THEN ${value} END)`;
    });
  });
  return { sql, type: { kind: 'timestamptz' } };
}

function bin(stride: string, source: string, origin: string): string {
  const start = `epoch_us(pg.finite(${origin}, '22008', 'origin out of range'))`;
  return `(${source} - pg.past_bin(${stride}, epoch_us(${source}), ${start}))`;
}
