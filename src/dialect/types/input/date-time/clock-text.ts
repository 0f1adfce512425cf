import { demand } from '../../../calendar/date-errors.js';
import { MICROS_PER_SECOND } from '../../../calendar/spelling.js';

export interface Clock {
  readonly hour: number;
  /** Since the start of the hour. */
  readonly micros: number;
}

const MAX_OFFSET_HOURS = 15;

/** `4:05:06.7` or `4:05`. With a fraction, or if `minutesFirst`, two parts are minutes and seconds. */
export function readClock(text: string, minutesFirst = false): Clock {
  const [, first, second, third, fraction] = /^(\d+):(\d*)(?::(\d*))?(\.\d*)?$/.exec(text) ?? [];
  demand(first !== undefined);
  const lacksHour = third === undefined && (minutesFirst || fraction !== undefined);
  const [hour = 0, minute = 0, seconds = 0] = (
    lacksHour ? ['0', first, second] : [first, second, third ?? '0']
  ).map(Number);
  demand(minute < 60 && seconds <= 60, 'field');
  return { hour, micros: (minute * 60 + seconds) * MICROS_PER_SECOND + fractionMicros(fraction) };
}

/** `.25` as microseconds. */
export function fractionMicros(fraction = ''): number {
  return roundHalfEven(Number(`0${fraction}`) * MICROS_PER_SECOND);
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** `+5`, `-0330` or `+05:30:15` as seconds east of Greenwich. */
export function readOffset(text: string): number {
  const [, sign, first, second, third = '0', rest] =
    /^([+-])(\d+)(?::(\d*)(?::(\d*))?)?(.*)$/.exec(text) ?? [];
  demand(first !== undefined);
  const isPacked = second === undefined && rest === '' && first.length > 2;
  const hours = Number(isPacked ? first.slice(0, -2) : first);
  const minutes = Number(isPacked ? first.slice(-2) : (second ?? 0));
  demand(hours <= MAX_OFFSET_HOURS && minutes < 60 && Number(third) < 60, 'offset');
  demand(rest === '');
  const seconds = hours * 3600 + minutes * 60 + Number(third);
  return sign === '-' ? 0 - seconds : seconds;
}
