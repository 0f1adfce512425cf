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
    build: ({ sql: [start = '', stop = '', step = ''] }) => ({
      sql: series(start, stop, step),
      type: { kind: 'timestamp' },
    }),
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

function instantSeries({ sql: [start = '', stop = '', step = ''], session }: Call): Built {
  const type = { kind: 'timestamptz' } as const;
  const clock = sessionClock(session);
  const byClock = (steady: Clock): string =>
    mapList(series(steady.local(start), steady.local(stop), step), (item) => steady.instant(item));
  if (clock.isFixed) return { sql: byClock(clock), type };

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
    sql: `(CASE WHEN ${isMixed} THEN ${refusal} WHEN ${units[2]} <> 0 THEN ${byClock(UTC)} ELSE ${byDays} END)`,
    type,
  };
}
