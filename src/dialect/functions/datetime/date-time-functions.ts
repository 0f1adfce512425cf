import { raise } from '../../../duckdb-sql/raise.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { SessionFacts } from '../../environment.js';
import { castSql, withValue } from '../../sql-pieces.js';
import { fromText } from '../../types/from-text.js';
import {
  concreteType,
  custom,
  scalar,
  type Call,
  type ConcreteType,
  type FunctionDefinition,
  type ParameterType,
} from '../definition.js';
import { namedClock, sessionClock, shiftedClock, type Clock } from './clocks.js';
import { dateArithmetic, shiftInstant } from './date-arithmetic.js';
import { extractFunctions } from './extract.js';
import { timestampSeries } from './series.js';
import { truncateFunctions } from './truncate.js';

const DATE_FIELDS = ['int4', 'int4', 'int4'] as const;
const CLOCK_FIELDS = ['int4', 'int4', 'float8'] as const;
const FIELD_NAMES = ['year', 'month', 'mday', 'hour', 'min', 'sec', 'timezone'];

const NOW = [
  ...['now', 'transaction_timestamp'].map((name) =>
    zoned(name, [], 'timestamptz', (_, { session }) => instantSql(session.transactionStart)),
  ),
  zoned('statement_timestamp', [], 'timestamptz', (_, { session }) => instantSql(session.statementStart)),
  // DuckDB's only running clock is the one in its UUIDs.
  scalar('clock_timestamp', [], 'timestamptz', () => 'uuid_extract_timestamp(uuidv7())', { volatile: true }),
];

const MAKERS = [
  scalar('make_date', DATE_FIELDS, 'date', makeDate, { parameterNames: ['year', 'month', 'day'] }),
  scalar('make_time', CLOCK_FIELDS, 'time', (...sql) => `pg.time_of(pg.clock_micros(${sql.join(', ')}))`, {
    parameterNames: FIELD_NAMES.slice(3, 6),
  }),
  ...[
    scalar('make_timestamp', [...DATE_FIELDS, ...CLOCK_FIELDS], 'timestamp', makeTimestamp),
    zoned('make_timestamptz', [...DATE_FIELDS, ...CLOCK_FIELDS], 'timestamptz', (clock, { sql }) =>
      clock.instant(makeTimestamp(...sql)),
    ),
    zoned(
      'make_timestamptz',
      [...DATE_FIELDS, ...CLOCK_FIELDS, 'text'],
      'timestamptz',
      (clock, { args, sql }) =>
        (args[6] ? namedClock(args[6], sql[6] ?? '', 'east') : clock).instant(makeTimestamp(...sql)),
    ),
  ].map((definition) => ({ ...definition, parameterNames: FIELD_NAMES })),
  scalar(
    'make_interval',
    ['int4', ...DATE_FIELDS, ...CLOCK_FIELDS],
    'interval',
    (years, months, weeks, days, hours, minutes, seconds) =>
      `(to_years(${years}) + to_months(${months}) + to_weeks(${weeks}) + to_days(${days}) + to_hours(${hours})` +
      ` + to_minutes(${minutes}) + to_microseconds(CAST(${seconds} * 1e6 AS BIGINT)))`,
    {
      parameterNames: ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'],
      defaults: Array<string>(7).fill('0'),
    },
  ),
  scalar('to_timestamp', ['float8'], 'timestamptz', (seconds) => `pg.epoch_instant(${seconds})`),
  // With one argument it is Spark's.
  scalar('to_date', ['text'], 'date', (text) => fromText(text, { kind: 'date' }, (item) => item)),
  scalar('to_date', ['timestamptz'], 'date', (instant) => castSql(instant, { kind: 'date' })),
];

const AT_TIME_ZONE = (['text', 'interval'] as const).flatMap((kind) => {
  const clock = ({ args: [zone], sql: [sql = ''] }: Call): Clock =>
    kind === 'text' && zone ? namedClock(zone, sql) : shiftedClock(offsetOfInterval(sql));
  return [
    zoned('timezone', [kind, 'timestamptz'], 'timestamp', (_, call) => clock(call).local(call.sql[1] ?? '')),
    zoned('timezone', [kind, 'timestamp'], 'timestamptz', (_, call) =>
      clock(call).instant(call.sql[1] ?? ''),
    ),
    zoned('timezone', [kind, 'timetz'], 'timetz', (_, call) => {
      const now = instantSql(call.session.transactionStart);
      return `timezone(to_microseconds(epoch_us(${clock(call).local(now)}) - epoch_us(${now})), ${call.sql[1]})`;
    }),
  ];
});

const OVERLAPS = (['timestamptz', 'timestamp', 'time', 'timetz'] as const).flatMap((kind) =>
  ([kind, 'interval'] as const).flatMap((first) =>
    ([kind, 'interval'] as const).map((second) =>
      zoned(
        'overlaps',
        [kind, first, kind, second],
        'bool',
        (clock, { sql: [a = '', b = '', c = '', d = ''] }) => {
          const end = (start: string, given: string, type: string): string => {
            if (type !== 'interval') return given;
            return kind === 'timestamptz' ? shiftInstant(start, given, clock) : `(${start} + ${given})`;
          };
          return `pg.overlap(${a}, ${end(a, b, first)}, ${c}, ${end(c, d, second)})`;
        },
      ),
    ),
  ),
);

const AGES = (['timestamp', 'timestamptz'] as const).flatMap((kind) => {
  const local = (clock: Clock, sql = ''): string =>
    `pg.finite(${kind === 'timestamp' ? sql : clock.local(sql)}, '22008', 'timestamp out of range')`;
  const midnight = (clock: Clock, session: SessionFacts): string =>
    `date_trunc('day', ${clock.local(instantSql(session.transactionStart))})`;
  return [
    zoned(
      'age',
      [kind, kind],
      'interval',
      (clock, { sql: [a, b] }) => `age(${local(clock, a)}, ${local(clock, b)})`,
    ),
    zoned(
      'age',
      [kind],
      'interval',
      (clock, { sql: [a], session }) => `age(${midnight(clock, session)}, ${local(clock, a)})`,
    ),
  ];
});

export const dateTimeFunctions: readonly FunctionDefinition[] = [
  ...dateArithmetic,
  ...extractFunctions,
  ...truncateFunctions,
  ...timestampSeries,
  ...NOW,
  ...MAKERS,
  ...AT_TIME_ZONE,
  ...OVERLAPS,
  ...AGES,
  ...['justify_hours', 'justify_days', 'justify_interval'].map((name) =>
    scalar(name, ['interval'], 'interval', (sql) => withValue(sql, (span) => `pg.${name}(${span})`)),
  ),
  ...(['date', 'timestamp', 'timestamptz'] as const).map((kind) => scalar('isfinite', [kind], 'bool')),
  scalar('isfinite', ['interval'], 'bool', (span) => `(${span} = ${span})`),
];

/** A function that needs the session's clock. */
function zoned(
  name: string,
  parameters: readonly ParameterType[],
  returns: ConcreteType,
  render: (clock: Clock, call: Call) => string,
): FunctionDefinition {
  return custom(name, parameters, (call) => ({
    sql: render(sessionClock(call.session), call),
    type: concreteType(returns),
  }));
}

function instantSql(instant: Date): string {
  return `TIMESTAMPTZ '${instant.toISOString()}'`;
}

function makeDate(year: string, month: string, day: string): string {
  return `make_date(pg.year_with_zero(${year}), ${month}, ${day})`;
}

function makeTimestamp(...[year = '', month = '', day = '', hour, minute, second]: string[]): string {
  return `(${makeDate(year, month, day)} + to_microseconds(pg.clock_micros(${hour}, ${minute}, ${second})))`;
}

function offsetOfInterval(span: string): string {
  const refusal = raise(
    SqlState.invalidParameterValue,
    `'interval time zone must not include months or days'`,
  );
  return `(CASE WHEN pg.interval_months(${span}) <> 0 OR day(${span}) <> 0 THEN ${refusal} ELSE to_seconds(epoch_us(${span}) // 1000000) END)`;
}
