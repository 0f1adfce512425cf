import { dateOf, daysOf } from '../../../../types/calendar.js';
import { demand } from '../../../calendar/date-errors.js';
import { monthNamed } from './keywords.js';

const MAX_INT32 = 0x7fff_ffff;

/** A date that is told piece by piece. Where the order is in doubt it is month, day, year. */
export class DateFields {
  private year?: number;
  private month?: number;
  private day?: number;
  private dayOfYear?: number;
  /** Given whole, as `today` or a Julian day, which has no era. */
  private wholeDays?: number;
  private hasShortYear = false;
  private hasMonthName = false;

  get isEmpty(): boolean {
    return (this.year ?? this.month ?? this.day) === undefined;
  }

  get hasMonthAndDay(): boolean {
    return this.month !== undefined && this.day !== undefined;
  }

  get isComplete(): boolean {
    return this.hasMonthAndDay && this.year !== undefined;
  }

  /** `2024-01-05`, `5/jan/24` or `2024.005`. */
  addSeparated(text: string): void {
    const parts = Array.from(text.matchAll(/(\d+|[a-z]+).?/g), ([, part = '']) => part);
    demand(!/[^a-z\d]{2}$/.test(text));
    const hadMonthName = this.hasMonthName;
    this.hasMonthName = false;
    for (const word of parts.filter((part) => /\D/.test(part))) {
      demand(this.month === undefined && monthNamed(word));
      this.addMonthName(word);
    }
    for (const digits of parts.filter((part) => /\d/.test(part))) this.addNumber(digits);
    this.hasMonthName = hadMonthName;
    demand(this.isComplete);
  }

  /** `20240105` or `240105`. */
  addPacked(digits: string): void {
    demand(this.isEmpty);
    this.setYear(digits.slice(0, -4));
    this.hasShortYear = digits.length === 6;
    this.month = Number(digits.slice(-4, -2));
    this.day = Number(digits.slice(-2));
  }

  addDays(days: number): void {
    demand(this.isEmpty);
    [this.year, this.month, this.day, this.wholeDays] = [2000, 1, 1, days];
  }

  addMonthName(word: string): void {
    // In `5 Jan` the number was taken for the month.
    if (this.month !== undefined) {
      demand(!this.hasMonthName && this.day === undefined && this.month >= 1 && this.month <= 31);
      this.day = this.month;
    }
    this.month = monthNamed(word);
    this.hasMonthName = true;
  }

  addNumber(digits: string): void {
    const value = Number(digits);
    const isLong = digits.length >= 3;
    demand(value <= MAX_INT32, 'field');
    demand(!this.isComplete);
    if (this.month === undefined) {
      if (this.year === undefined && isLong) this.setYear(digits);
      else if (digits.length !== 3 || value < 1 || value > 366) this.month = value;
      else [this.month, this.day, this.dayOfYear] = [1, 1, value];
    } else if (this.day !== undefined) this.setYear(digits);
    else if (this.hasMonthName && isLong && this.year === undefined) this.setYear(digits);
    else this.day = value;
  }

  /** Days from 2000. The fields that were given are checked before those that were not are missed. */
  days(isBeforeChrist: boolean): number {
    const { month = 1, day = 1, dayOfYear = 1 } = this;
    const year = this.calendarYear(isBeforeChrist);
    demand(month >= 1 && month <= 12 && day >= 1 && day <= 31, 'field');
    demand(this.isComplete);
    const days = daysOf(year, month, day);
    demand(dateOf(days).day === day, 'field');
    return this.wholeDays ?? days + dayOfYear - 1;
  }

  private calendarYear(isBeforeChrist: boolean): number {
    const { year = 1 } = this;
    if (this.hasShortYear && !isBeforeChrist) return year + (year < 70 ? 2000 : 1900);
    demand(year > 0, 'field');
    return isBeforeChrist ? 1 - year : year;
  }

  private setYear(digits: string): void {
    this.year = Number(digits);
    this.hasShortYear = digits.length <= 2;
  }
}
