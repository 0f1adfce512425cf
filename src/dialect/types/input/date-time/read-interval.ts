import type { TimeLimits } from '../../../../types/sql-type.js';
import { blaming, DateFault, demand } from '../../../calendar/date-errors.js';
import { unitNamed, type Unit } from '../../../calendar/units.js';
import { readClock } from './clock-text.js';
import { IntervalSum } from './interval-sum.js';
import { readIsoInterval } from './read-iso-interval.js';
import { tokenize } from './tokens.js';

const SECOND_UNITS: readonly Unit[] = ['second', 'millisecond', 'microsecond'];
const MICROS_PER_HOUR = 3_600_000_000n;

/** The spelling from which DuckDB's cast makes the interval that PostgreSQL would read. */
export function readInterval(text: string, range?: TimeLimits['fields']): string {
  return blaming(text, 'interval', () => {
    try {
      return text.startsWith('P') ? readIsoInterval(text) : readFields(text, range);
    } catch (error) {
      throw error instanceof DateFault && error.fault === 'field' ? new DateFault('interval') : error;
    }
  });
}

/** From right to left, since a unit follows its amount. */
function readFields(given: string, range: TimeLimits['fields']): string {
  const sum = new IntervalSum();
  const seen = new Set<Unit>();
  const claim = (...units: Unit[]): void => {
    demand(!units.some((unit) => seen.has(unit)));
    for (const unit of units) seen.add(unit);
  };
  let unit: Unit | undefined = range?.[1] ?? 'second';
  let isAgo = false;
  for (const { kind, text } of tokenize(given).reverse()) {
    const sign = text.startsWith('-') ? -1 : 1;
    const unsigned = text.replace(/^[+-]/, '');
    if (kind === 'word') {
      unit = unitNamed(text);
      isAgo ||= text === 'ago';
      demand(unit ?? text === 'ago');
    } else if (text.includes(':')) {
      const { hour, micros } = readClock(unsigned, range?.[0] === 'minute' && range[1] === 'second');
      demand(Number.isSafeInteger(hour), 'field');
      sum.setClock(BigInt(sign) * (BigInt(hour) * MICROS_PER_HOUR + BigInt(micros)));
      claim('hour', 'minute', ...SECOND_UNITS);
      unit = 'day';
    } else {
      const [, whole, months, decimals = ''] = /^(\d*)(?:-(\d+)|(\.\d*))?$/.exec(unsigned) ?? [];
      demand(whole !== undefined);
      demand(Number(months ?? 0) < 12, 'field');
      if (months !== undefined) unit = 'month';
      demand(unit);
      const amount = months === undefined ? BigInt(whole) : BigInt(whole) * 12n + BigInt(months);
      const fraction = sign * Number(`0${decimals}`);
      sum.add(unit, BigInt(sign) * amount, fraction);
      claim(...(unit === 'second' && fraction !== 0 ? SECOND_UNITS : [unit]));
      if (unit === 'hour') unit = 'day';
    }
  }
  demand(seen.size > 0);
  return sum.spell(isAgo ? -1n : 1n);
}
