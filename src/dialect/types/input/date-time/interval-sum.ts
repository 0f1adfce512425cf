import { demand, outOfRange } from '../../../calendar/date-errors.js';
import { MICROS_PER_DAY } from '../../../calendar/spelling.js';
import type { Unit } from '../../../calendar/units.js';
import { roundHalfEven } from './clock-text.js';

type PerUnit = Partial<Record<Unit, number>>;

const MICROS: PerUnit = { microsecond: 1, millisecond: 1e3, second: 1e6, minute: 6e7, hour: 36e8 };
const DAYS: PerUnit = { day: 1, week: 7 };
const YEARS: PerUnit = { year: 1, decade: 10, century: 100, millennium: 1000 };
const DAYS_PER_MONTH = 30;

/** An interval that is added up from amounts of units. A fraction of a unit spills into the smaller ones. */
export class IntervalSum {
  private years = 0n;
  private months = 0n;
  private days = 0n;
  private micros = 0n;

  add(unit: Unit, whole: bigint, fraction = 0): void {
    const [micros, days, years] = [MICROS[unit], DAYS[unit], YEARS[unit]];
    if (micros) {
      this.micros += whole * BigInt(micros);
      this.spillMicros(fraction * micros);
    } else if (days) {
      this.days += whole * BigInt(days);
      this.spillDays(fraction * days);
    } else if (years) {
      this.years += whole * BigInt(years);
      this.months += BigInt(roundHalfEven(fraction * years * 12));
    } else {
      demand(unit === 'month');
      this.months += whole;
      this.spillDays(fraction * DAYS_PER_MONTH);
    }
    demand([this.years, this.months, this.days].every(fitsInt32), 'interval');
    demand(BigInt.asIntN(64, this.micros) === this.micros, 'interval');
  }

  /** A time of day replaces what fractions have spilled so far, as it does in PostgreSQL. */
  setClock(micros: bigint): void {
    this.micros = 0n;
    this.add('microsecond', micros);
  }

  spell(sign: 1n | -1n = 1n): string {
    const months = sign * (this.years * 12n + this.months);
    if (!fitsInt32(months)) throw outOfRange('interval');
    return `${months} months ${sign * this.days} days ${sign * this.micros} microseconds`;
  }

  private spillDays(days: number): void {
    this.days += BigInt(Math.trunc(days));
    this.spillMicros((days % 1) * MICROS_PER_DAY);
  }

  private spillMicros(micros: number): void {
    this.micros += BigInt(Math.trunc(micros) + (Math.abs(micros % 1) > 0.5 ? Math.sign(micros) : 0));
  }
}

function fitsInt32(value: bigint): boolean {
  return BigInt.asIntN(32, value) === value;
}
