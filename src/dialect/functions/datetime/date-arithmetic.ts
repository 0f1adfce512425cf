import { namesColumn } from '../../compilation.js';
import { mapList, withValue } from '../../sql-pieces.js';
import { custom, scalar, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { sessionClock, UTC, type Clock } from './clocks.js';

const SHIFTS: readonly FunctionDefinition[] = ['+', '-'].flatMap((symbol) => {
  const plain = (a: string, b: string): string => `(${a} ${symbol} ${b})`;
  const wrapped = (a: string, b: string): string =>
    plain(a, `to_microseconds(pg.interval_micros(${b}) % 86400000000)`);
  return [
    scalar(symbol, ['date', 'int4'], 'date', plain),
    scalar(symbol, ['date', 'interval'], 'timestamp', (a, b) => plain(`CAST(${a} AS TIMESTAMP)`, b)),
    scalar(symbol, ['timestamp', 'interval'], 'timestamp', plain),
    custom(symbol, ['timestamptz', 'interval'], ({ sql: [instant = '', span = ''], session }) => ({
      sql: shiftInstant(instant, symbol === '+' ? span : `(- ${span})`, sessionClock(session)),
      type: { kind: 'timestamptz' },
    })),
    scalar(symbol, ['time', 'interval'], 'time', wrapped),
    scalar(symbol, ['timetz', 'interval'], 'timetz', wrapped),
  ];
});

const COMMUTATIVE: readonly FunctionDefinition[] = [
  ...SHIFTS.filter(({ name }) => name === '+'),
  scalar(
    '+',
    ['date', 'time'],
    'timestamp',
    (a, b) => `(CAST(${a} AS TIMESTAMP) + to_microseconds(epoch_us(${b})))`,
  ),
  scalar('+', ['date', 'timetz'], 'timestamptz', (a, b) =>
    UTC.instant(`${a} + CAST(${b} AS TIME) - to_seconds(date_part('timezone', ${b}))`),
  ),
  scalar('*', ['interval', 'float8'], 'interval', (a, b) => `(${a} * ${b})`),
];

export const dateArithmetic: readonly FunctionDefinition[] = [
  ...SHIFTS.filter(({ name }) => name === '-'),
  ...COMMUTATIVE.flatMap((definition) => [definition, commuted(definition)]),
  scalar('+', ['interval', 'interval'], 'interval', (a, b) => `(${a} + ${b})`),
  scalar('-', ['interval', 'interval'], 'interval', (a, b) => `(${a} - ${b})`),
  scalar('-', ['interval'], 'interval', (a) => `(- ${a})`),
  scalar('/', ['interval', 'float8'], 'interval', (a, b) => `pg.divide_interval(${a}, pg.nonzero(${b}))`),
  scalar('-', ['date', 'date'], 'int4', (a, b) => `pg.date_difference(${a}, ${b})`),
  scalar('-', ['time', 'time'], 'interval', (a, b) => `to_microseconds(epoch_us(${a}) - epoch_us(${b}))`),
  scalar('-', ['timestamp', 'timestamp'], 'interval', (a, b) => `(${a} - ${b})`),
  scalar('-', ['timestamptz', 'timestamptz'], 'interval', (a, b) => `(${UTC.local(a)} - ${UTC.local(b)})`),
].map(withIntervalUnfolded);

/**
 * Months and then days move the local time, and the rest is time that passes. ICU's own arithmetic differs from that
 * where the clocks change.
 */
export function shiftInstant(instant: string, span: string, clock: Clock): string {
  if (clock.isFixed) return clock.instant(`${clock.local(instant)} + ${span}`);
  return withValue(span, (given) => {
    const moved = (from: string, amount: string, unit: string): string =>
      withValue(from, (start) => {
        const end = clock.instant(`${clock.local(start)} + to_${unit}(CAST(${amount} AS INTEGER))`);
        return `CASE WHEN ${amount} = 0 THEN ${start} ELSE ${end} END`;
      });
    const day = moved(moved(instant, `pg.interval_months(${given})`, 'months'), `day(${given})`, 'days');
    return UTC.instant(`${UTC.local(day)} + to_microseconds(pg.interval_micros(${given}))`);
  });
}

/**
 * DuckDB computes `day + '1 mon'` and `day + '30 days'` as one expression, since their constants compare equal. Within a
 * lambda it leaves constants as they are written.
 */
function withIntervalUnfolded(definition: FunctionDefinition): FunctionDefinition {
  const build = (call: Call): Built => {
    const built = definition.build(call);
    const fixed = call.args.findIndex(({ type, sql }) => type.kind === 'interval' && !namesColumn(sql));
    const other = call.sql[1 - fixed];
    if (fixed < 0 || other === undefined || !namesColumn(other)) return built;
    const render = (value: string): string =>
      definition.build({ ...call, sql: call.sql.with(1 - fixed, value) }).sql;
    return { ...built, sql: `${mapList(`[${other}]`, render)}[1]` };
  };
  return { ...definition, build };
}

function commuted(definition: FunctionDefinition): FunctionDefinition {
  return {
    ...definition,
    parameters: definition.parameters.toReversed(),
    build: (call) => definition.build({ ...call, args: call.args.toReversed(), sql: call.sql.toReversed() }),
  };
}
