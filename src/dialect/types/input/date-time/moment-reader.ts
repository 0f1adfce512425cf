import { daysOf } from '../../../../types/calendar.js';
import { demand } from '../../../calendar/date-errors.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../../calendar/spelling.js';
import { readZone, tryZone, type Zone } from '../../../calendar/zone.js';
import { fractionMicros, readClock, readOffset, type Clock } from './clock-text.js';
import { DateFields } from './date-fields.js';
import { isWeekday, monthNamed } from './keywords.js';
import type { Token } from './tokens.js';

/** A local date and time. Days count from 2000-01-01, and microseconds from midnight. */
export interface Moment {
  readonly days: number;
  readonly micros: number;
  readonly zone?: Zone;
}

const MICROS_PER_HOUR = 3600 * MICROS_PER_SECOND;
const JULIAN_DAY_ZERO = daysOf(-4713, 11, 24);
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

/** Gives each field of a date or a time its meaning, by its shape and by what came before. */
export class MomentReader {
  private readonly date = new DateFields();
  private readonly found: { clock?: Clock; zone?: Zone; era?: string; half?: string; weekday?: string } = {};
  /** A word that says what the next field is. */
  private label?: 'time' | 'julian';

  constructor(private readonly now: () => Moment) {}

  readTimestamp(tokens: readonly Token[]): Moment {
    for (const token of tokens) this.add(token, !this.date.hasMonthAndDay, true);
    demand(!this.label);
    return { days: this.date.days(this.found.era === 'bc'), micros: this.micros(), zone: this.found.zone };
  }

  /** A date may come first. It counts only for the offset of a zone. */
  readTime(tokens: readonly Token[]): Partial<Moment> & { micros: number } {
    const startsWithDate =
      tokens.length > 1 &&
      ((tokens[0]?.kind === 'date' && tokens[1]?.kind === 'time') || tokens.at(-1)?.kind === 'date');
    tokens.forEach((token, index) => this.add(token, startsWithDate && index === 0, false));
    const { clock, zone, era, weekday } = this.found;
    const days = this.date.isEmpty ? undefined : this.date.days(era === 'bc');
    const micros = this.micros();
    demand(micros <= MICROS_PER_DAY, 'field');
    demand(clock && !weekday && !this.label && (typeof zone !== 'string' || days !== undefined));
    return { days, micros, zone };
  }

  private add({ kind, text }: Token, mayBeDate: boolean, wantsDate: boolean): void {
    const { label } = this;
    this.label = undefined;
    if (label === 'julian') return this.addJulianDay(text);
    demand(!label || /^\d/.test(text));
    if (kind === 'word') return this.addWord(text, wantsDate);
    if (kind === 'signed') return this.set('zone', readOffset(text));
    if (kind === 'time') {
      const clock = readClock(text);
      demand(clock.hour * MICROS_PER_HOUR + clock.micros <= MICROS_PER_DAY, 'field');
      return this.set('clock', clock);
    }
    if (kind === 'number' && mayBeDate && !wantsDate && text.includes('.'))
      return this.addSeparatedDate(text);
    if (kind === 'number') return wantsDate && !label ? this.addNumber(text) : this.addPackedClock(text);
    if (mayBeDate) return this.addSeparatedDate(text);
    if (!/^\d/.test(text)) return this.set('zone', readZone(text));
    demand(!this.found.clock && text.includes('-'));
    this.set('zone', readOffset(text.slice(text.indexOf('-'))));
    this.addPackedClock(text.slice(0, text.indexOf('-')));
  }

  private addSeparatedDate(text: string): void {
    this.date.addSeparated(text);
    const { clock, era, half, weekday } = this.found;
    demand(!(clock ?? era ?? half ?? weekday));
  }

  private addNumber(text: string): void {
    const { date } = this;
    if (text.includes('.')) return date.isEmpty ? this.addSeparatedDate(text) : this.addPackedClock(text);
    if (date.isComplete) return this.addPackedClock(text);
    return text.length >= 6 ? date.addPacked(text) : date.addNumber(text);
  }

  /** `0405` or `040506.7`. */
  private addPackedClock(text: string): void {
    const [, hour, minute, second = '0', fraction = ''] = /^(\d\d)(\d\d)(\d\d)?(\.\d*)?$/.exec(text) ?? [];
    demand(hour);
    const micros = (Number(minute) * 60 + Number(second)) * MICROS_PER_SECOND + fractionMicros(fraction);
    this.set('clock', { hour: Number(hour), micros });
  }

  private addJulianDay(text: string): void {
    const [, day, fraction, offset] = /^(\d+)(?:(\.\d*)|(-.*))?$/.exec(text) ?? [];
    demand(day);
    this.date.addDays(JULIAN_DAY_ZERO + Number(day));
    if (fraction) this.set('clock', { hour: 0, micros: Math.trunc(Number(`0${fraction}`) * MICROS_PER_DAY) });
    if (offset) this.set('zone', readOffset(offset));
  }

  private addWord(word: string, wantsDate: boolean): void {
    const fromToday = DAYS_FROM_TODAY.get(word);
    if (word === 'at' || word === 'on') return;
    if (word === 'ad' || word === 'bc') return this.set('era', word);
    if (word === 'am' || word === 'pm') return this.set('half', word);
    if (isWeekday(word)) return this.set('weekday', word);
    if (wantsDate && monthNamed(word)) return this.date.addMonthName(word);
    if (wantsDate && fromToday !== undefined) return this.date.addDays(this.now().days + fromToday);
    if (word === 'now' || word === 'allballs') {
      const { days, micros, zone } = word === 'now' ? this.now() : { days: undefined, micros: 0, zone: 0 };
      if (days !== undefined) this.date.addDays(days);
      this.set('zone', zone);
      return this.set('clock', { hour: 0, micros });
    }
    if (word === 't' || word === 'j' || word === 'jd' || word === 'julian') {
      demand(word !== 't' || !wantsDate || this.date.isComplete);
      this.label = word === 't' ? 'time' : 'julian';
      return;
    }
    const zone = tryZone(word);
    demand(zone !== undefined);
    this.set('zone', zone);
  }

  private set<Key extends keyof typeof this.found>(key: Key, value: (typeof this.found)[Key]): void {
    demand(this.found[key] === undefined);
    this.found[key] = value;
  }

  private micros(): number {
    const { clock: { hour, micros } = { hour: 0, micros: 0 }, half } = this.found;
    demand(!half || hour <= 12, 'field');
    return (half ? (hour % 12) + (half === 'pm' ? 12 : 0) : hour) * MICROS_PER_HOUR + micros;
  }
}
