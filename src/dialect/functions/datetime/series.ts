import { raise } from '../../../duckdb-sql/raise.js';
import { SqlState } from '../../../errors/sql-state.js';
import { mapList } from '../../sql-pieces.js';
import type { Built, Call, FunctionDefinition } from '../definition.js';
import { sessionClock, UTC, type Clock } from './clocks.js';

export const timestampSeries: readonly FunctionDefinition[] = [
  {
    name: 'generate_series',
    kind: 'set',
    parameters: ['timestamp', 'timestamp', 'interval'],
    build: (call) => steadySeries(call, { local: (sql) => sql, instant: (sql) => sql }, 'timestamp'),
  },
  {
    name: 'generate_series',
    kind: 'set',
    parameters: ['timestamptz', 'timestamptz', 'interval'],
    build: instantSeries,
  },
];

function series(start: string, stop: string, step: string): string {
  return `generate_series(${start}, ${stop}, pg.series_step(${step}))`;
}

/** A series that is made in the time of a clock that never changes. */
function steadySeries(
  { sql: [start = '', stop = '', step = ''] }: Call,
  clock: Omit<Clock, 'isFixed'>,
  kind: 'timestamp' | 'timestamptz',
): Built {
  const items = series(clock.local(start), clock.local(stop), step);
  return {
    sql: mapList(items, (item) => clock.instant(item)),
    type: { kind },
    relation: `(SELECT ${clock.instant('item')} FROM ${items} AS series(item))`,
  };
}

function instantSeries(call: Call): Built {
  const [start = '', stop = '', step = ''] = call.sql;
  const clock = sessionClock(call.session);
  if (clock.isFixed) return steadySeries(call, clock, 'timestamptz');
  const { sql: byHours, type } = steadySeries(call, UTC, 'timestamptz');

  // ICU steps over days as PostgreSQL does, but of a time that the clocks repeat it takes the earlier.
  const later = (item: string): string => clock.instant(clock.local(item));
  const byDays = `list_filter(
    list_transform(${series(start, stop, step)}, lambda item, place: CASE WHEN place = 1 THEN item ELSE ${later('item')} END),
    lambda item: item BETWEEN least(${start}, ${stop}) AND greatest(${start}, ${stop}))`;
  const units = [`pg.interval_months(${step})`, `day(${step})`, `pg.interval_micros(${step})`];
  const isMixed = `${units.map((amount) => `abs(sign(${amount}))`).join(' + ')} > 1`;
  const refusal = raise(
    SqlState.featureNotSupported,
    `'a step that mixes months, days and hours is not supported in a time zone whose offset changes'`,
  );
  return {
    sql: `(CASE WHEN ${isMixed} THEN ${refusal} WHEN ${units[2]} <> 0 THEN ${byHours} ELSE ${byDays} END)`,
    type,
  };
}
