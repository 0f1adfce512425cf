import { demand } from '../../../calendar/date-errors.js';
import type { Unit } from '../../../calendar/units.js';
import { IntervalSum } from './interval-sum.js';

const NUMBER = String.raw`-?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;
const DESIGNATED = new RegExp(`(${NUMBER})([A-Z])`, 'gy');
const MAX_AMOUNT = 1e15;

const HALVES: readonly { units: Record<string, Unit>; packed: RegExp; separated: RegExp }[] = [
  {
    units: { Y: 'year', M: 'month', D: 'day', W: 'week' },
    packed: /^(\d{4})(\d\d)(\d\d)$/,
    separated: new RegExp(`^(${NUMBER})(?:-(${NUMBER})(?:-(${NUMBER}))?)?$`),
  },
  {
    units: { H: 'hour', M: 'minute', S: 'second' },
    packed: /^(\d\d)(\d\d)(\d\d)$/,
    separated: new RegExp(`^(${NUMBER})(?::(${NUMBER})(?::(${NUMBER}))?)?$`),
  },
];

/** ISO 8601: `P1Y2M3DT4H5M6S`, `P0001-02-03T04:05:06` or `P00010203T040506`. */
export function readIsoInterval(text: string): string {
  const halves = text.slice(1).split('T');
  demand(text.length > 1 && halves.length <= 2);
  const sum = new IntervalSum();
  const add = (unit: Unit | undefined, digits: string | undefined): void => {
    const amount = Number(digits ?? 0);
    demand(unit);
    demand(Math.abs(amount) <= MAX_AMOUNT, 'interval');
    sum.add(unit, BigInt(Math.trunc(amount)), amount % 1);
  };
  HALVES.forEach(({ units, packed, separated }, index) => {
    const half = halves[index] ?? '';
    const [, ...amounts] = packed.exec(half) ?? separated.exec(half) ?? [];
    amounts.forEach((digits, place) => add(Object.values(units)[place], digits));
    if (amounts.length > 0) return;
    for (const [, digits, letter = ''] of half.matchAll(DESIGNATED)) add(units[letter], digits);
    demand(half.replace(DESIGNATED, '') === '');
  });
  return sum.spell();
}
