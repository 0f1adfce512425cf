import { SqlState } from '../../../errors/sql-state.js';
import { castSql, guarded, withValue, type Guard } from '../../sql-pieces.js';
import { FLOAT8 } from '../../types/expression-type.js';
import { APPROXIMATE, exactForm } from '../../types/numeric-form.js';
import { custom, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { byUnit, constantEntry, type UnitTable } from './by-unit.js';
import { sessionClock, type Clock } from './clocks.js';

interface Field {
  /** A whole number: the field times 10 to the power of `scale`. */
  readonly read: (value: string) => string;
  readonly scale?: number;
  /** Before the point. */
  readonly digits?: number;
  /** It is infinite for an infinite date, where the others are NULL. */
  readonly isUnbounded?: boolean;
  /** `read` gives a double instead. */
  readonly isFraction?: boolean;
}

const named = (name: string): Field => ({ read: (x) => `${name}(${x})` });
const unbounded = (read: Field['read']): Field => ({ read, isUnbounded: true });
const epoch = (read: Field['read']): Field => ({ read, scale: 6, digits: 16 });

const CLOCK: UnitTable<Field> = {
  microsecond: named('microsecond'),
  millisecond: { ...named('microsecond'), scale: 3 },
  second: { ...named('microsecond'), scale: 6 },
  minute: named('minute'),
  hour: named('hour'),
};

const DATE: UnitTable<Field> = {
  day: named('day'),
  dow: named('dayofweek'),
  isodow: named('isodow'),
  doy: named('dayofyear'),
  week: named('week'),
  month: named('month'),
  quarter: named('quarter'),
  year: unbounded((x) => `pg.year_without_zero(year(${x}))`),
  isoyear: unbounded((x) => `pg.year_without_zero(isoyear(${x}))`),
  decade: unbounded((x) => `CAST(floor(year(${x}) / 10) AS BIGINT)`),
  century: unbounded((x) => `century(${x})`),
  millennium: unbounded((x) => `millennium(${x})`),
  julian: unbounded((x) => `CAST(julian(${x}) AS BIGINT)`),
  epoch: { ...unbounded((x) => `CAST(epoch(${x}) AS BIGINT)`), digits: 15 },
};

const TIMESTAMP: UnitTable<Field> = {
  ...DATE,
  ...CLOCK,
  julian: { ...unbounded((x) => `julian(${x})`), isFraction: true },
  // With no more than 18 digits DuckDB keeps a decimal in 64 bits, which is several times faster.
  epoch: { ...epoch((x) => `epoch_us(${x})`), digits: 12, isUnbounded: true },
};

const INTERVAL: UnitTable<Field> = {
  ...CLOCK,
  ...Object.fromEntries(
    ['day', 'month', 'year', 'decade', 'century', 'millennium'].map((unit) => [unit, named(unit)]),
  ),
  quarter: { read: (x) => `(month(${x}) // 3 + 1)` },
  // A year has 365.25 days here, where the span gives it 360.
  epoch: epoch((x) => `(pg.interval_span(${x}) + CAST(year(${x}) AS HUGEINT) * 453600000000)`),
};

const SOURCES = {
  date: () => DATE,
  timestamp: () => TIMESTAMP,
  timestamptz: instantFields,
  interval: () => INTERVAL,
  time: (): UnitTable<Field> => ({ ...CLOCK, epoch: epoch((x) => `epoch_us(${x})`) }),
  timetz: (): UnitTable<Field> => ({
    ...CLOCK,
    ...offsetFields((x) => `date_part('timezone', ${x})`),
    epoch: epoch((x) => `(epoch_us(CAST(${x} AS TIME)) - date_part('timezone', ${x}) * 1000000)`),
  }),
};

export const extractFunctions = (Object.keys(SOURCES) as (keyof typeof SOURCES)[]).flatMap(
  (kind): FunctionDefinition[] => [
    custom('extract', ['text', kind], (call) => extract(SOURCES[kind](sessionClock(call.session)), call)),
    custom('date_part', ['text', kind], (call) => {
      const fields = kind === 'date' ? TIMESTAMP : SOURCES[kind](sessionClock(call.session));
      return { sql: asDouble(fields, call), type: FLOAT8 };
    }),
  ],
);

function instantFields(clock: Clock): UnitTable<Field> {
  const local = Object.entries(TIMESTAMP).map(([unit, field]): [string, Field] => [
    unit,
    { ...field, read: (x) => withValue(clock.local(x), field.read) },
  ]);
  return {
    ...Object.fromEntries(local),
    ...offsetFields((x) => `((epoch_us(${clock.local(x)}) - epoch_us(${x})) // 1000000)`),
    epoch: TIMESTAMP.epoch,
  };
}

function offsetFields(seconds: Field['read']): UnitTable<Field> {
  return {
    timezone: { read: seconds },
    timezone_hour: { read: (x) => `(${seconds(x)} // 3600)` },
    timezone_minute: { read: (x) => `(${seconds(x)} // 60 % 60)` },
  };
}

function extract(fields: UnitTable<Field>, call: Call): Built {
  const field = constantEntry(fields, call);
  if (!field || field.isFraction) return { sql: asDouble(fields, call), type: APPROXIMATE };
  const { read, scale = 0, digits = 10, isUnbounded } = field;
  const [, value = ''] = call.sql;
  const guards: Guard[] = [
    [`isinf(${value})`, SqlState.featureNotSupported, 'extract from infinity is not supported'],
  ];
  if (field === TIMESTAMP.epoch)
    guards.push([
      `${read(value)} >= 1000000000000000000`,
      SqlState.featureNotSupported,
      'an epoch of 13 digits is not supported',
    ]);
  const whole = guarded(read(value), ...(isUnbounded ? guards : []));
  const type = exactForm(digits, scale);
  const scaled = `${castSql(whole, exactForm(digits + scale, 0))} * ${(10 ** -scale).toFixed(scale)}`;
  return { sql: castSql(scale === 0 ? whole : scaled, type), type };
}

function asDouble(fields: UnitTable<Field>, call: Call): string {
  return withValue(call.sql[1] ?? '', (value) =>
    byUnit(fields, call, ({ read, scale = 0, isUnbounded }) => {
      const finite = `(CAST(${read(value)} AS DOUBLE) / 1e${scale})`;
      const infinite = `CAST(CAST(${value} AS VARCHAR) AS DOUBLE)`;
      return isUnbounded ? `(CASE WHEN isinf(${value}) THEN ${infinite} ELSE ${finite} END)` : finite;
    }),
  );
}
