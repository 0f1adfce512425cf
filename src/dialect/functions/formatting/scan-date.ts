import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { MONTHS, WEEKDAYS } from '../../../types/date-names.js';
import type { DateField, DateKeyword, DateTemplate, TemplateText } from './date-template.js';
import { ROMAN_MONTHS } from './date-writers.js';

// prettier-ignore
type Slot =
  | 'century' | 'year' | 'isBeforeChrist' | 'quarter' | 'month' | 'week' | 'weekOfMonth' | 'dayOfYear' | 'day' | 'weekday'
  | 'julianDay' | 'hour' | 'isAfternoon' | 'minute' | 'second' | 'secondOfDay' | 'millis' | 'micros' | 'zoneHours' | 'zoneMinutes';

/** What a text says by its template. As in PostgreSQL, a field that is 0 counts as not given. */
export type Scanned = Partial<Record<Slot | 'yearDigits' | 'precision' | 'zoneSign', number>> & {
  hasTwelveHours?: boolean;
  isIsoWeek?: boolean;
};

/** The slot that each number goes to, and its digits. */
// prettier-ignore
const NUMBERS: Partial<Record<DateKeyword, readonly [Slot, number]>> = {
  CC: ['century', 2], YYYY: ['year', 4], YYY: ['year', 3], YY: ['year', 2], Y: ['year', 1], 'Y,YYY': ['year', 5],
  IYYY: ['year', 4], IYY: ['year', 3], IY: ['year', 2], I: ['year', 1], Q: ['quarter', 1], MM: ['month', 2],
  WW: ['week', 2], IW: ['week', 2], W: ['weekOfMonth', 1], DDD: ['dayOfYear', 3], IDDD: ['dayOfYear', 3], DD: ['day', 2],
  D: ['weekday', 1], ID: ['weekday', 1], J: ['julianDay', 1], HH: ['hour', 2], HH12: ['hour', 2], HH24: ['hour', 2],
  MI: ['minute', 2], SS: ['second', 2], SSSS: ['secondOfDay', 4], SSSSS: ['secondOfDay', 5], MS: ['millis', 3],
  US: ['micros', 6], FF1: ['micros', 1], FF2: ['micros', 2], FF3: ['micros', 3], FF4: ['micros', 4], FF5: ['micros', 5],
  FF6: ['micros', 6], TZH: ['zoneHours', 2], TZM: ['zoneMinutes', 2],
};

const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));

/** The slot that each word goes to, and the words. */
// prettier-ignore
const WORDS: Partial<Record<DateKeyword, readonly [Slot, readonly string[]]>> = {
  AD: ['isBeforeChrist', ['AD', 'BC']], BC: ['isBeforeChrist', ['AD', 'BC']],
  'A.D.': ['isBeforeChrist', ['A.D.', 'B.C.']], 'B.C.': ['isBeforeChrist', ['A.D.', 'B.C.']],
  AM: ['isAfternoon', ['AM', 'PM']], PM: ['isAfternoon', ['AM', 'PM']],
  'A.M.': ['isAfternoon', ['A.M.', 'P.M.']], 'P.M.': ['isAfternoon', ['A.M.', 'P.M.']],
  MONTH: ['month', MONTHS], MON: ['month', short(MONTHS)], RM: ['month', ROMAN_MONTHS],
  DAY: ['weekday', WEEKDAYS], DY: ['weekday', short(WEEKDAYS)],
};

const GREGORIAN = /^(Y.*|MM|MON(TH)?|RM|WW?|D+)$/;
const SEPARATOR = /^[\s!-/:-@[-`{-~]$/;

export function invalidDate(message: string): SluiceError {
  return new SluiceError(SqlState.invalidDatetimeFormat, message);
}

/** Reads a text as `to_date` and `to_timestamp` do, which is leniently: spaces and separators need not match. */
export class DateScanner {
  private readonly found: Scanned = {};
  private position = 0;
  private isExact = false;
  /** Spaces that were passed, which stand in for text of the template. */
  private skipped = 0;

  constructor(private readonly text: string) {}

  scan(template: DateTemplate): Scanned {
    for (const [index, piece] of template.entries()) {
      if (this.position >= this.text.length) break;
      if ('keyword' in piece && piece.keyword === 'FX') this.isExact = true;
      else if ('keyword' in piece) this.scanField(piece, template[index + 1]);
      else {
        if (index === 0) this.skipSpaces();
        this.passText(piece);
      }
    }
    return this.found;
  }

  private passText({ text, isQuoted }: TemplateText): void {
    const [next = ''] = this.text.slice(this.position, this.position + 2);
    const isLenient =
      !this.isExact && (!isQuoted && SEPARATOR.test(text) ? !SEPARATOR.test(next) : this.skipped > 0);
    if (isLenient) this.skipped--;
    else this.position += next.length;
  }

  private scanField(field: DateField, next: DateTemplate[number] | undefined): void {
    const { keyword } = field;
    this.skipSpaces();
    if (keyword.startsWith('I') || GREGORIAN.test(keyword)) {
      if (this.found.isIsoWeek === !keyword.startsWith('I'))
        throw invalidDate('invalid combination of date conventions');
      this.found.isIsoWeek = keyword.startsWith('I');
    }
    const [words, number] = [WORDS[keyword], NUMBERS[keyword]];
    if (words) this.scanWord(keyword, ...words);
    else if (!number) throw unsupported(`reading the field "${keyword}"`, 'TZH and TZM read an offset.');
    else {
      const isTight =
        next && ('text' in next ? /\d/.test(next.text) : next.keyword in NUMBERS && next.keyword !== 'TZH');
      this.scanNumber(keyword, ...number, Boolean(isTight) && field.prefix !== 'FM' && !field.ordinal);
      if (field.ordinal) this.position += 2;
    }
    if (/^(HH(12)?|[AP]\.?M\.?)$/.test(keyword)) this.found.hasTwelveHours = true;
    this.skipped = 0;
    this.skipSpaces();
  }

  private scanWord(keyword: DateKeyword, slot: Slot, words: readonly string[]): void {
    const ahead = this.text.slice(this.position, this.position + 10).toLowerCase();
    const index = words.findLastIndex((word) => ahead.startsWith(word.toLowerCase()));
    if (index < 0)
      throw invalidDate(`invalid value "${this.text.slice(this.position).split(/\s/)[0]}" for "${keyword}"`);
    this.position += words[index]?.length ?? 0;
    this.store(keyword, slot, slot === 'month' ? index + 1 : index);
    if (slot === 'weekday') this.found.weekday = index + 1;
  }

  /** A number that another follows at once has exactly its digits. Any other takes all that there are. */
  private scanNumber(keyword: DateKeyword, slot: Slot, digits: number, isTight: boolean): void {
    if (slot === 'zoneHours') this.scanZoneSign();
    const rest = this.text.slice(this.position);
    const hasComma = keyword === 'Y,YYY';
    const ahead = isTight && !hasComma ? rest.trimStart().slice(0, digits) : rest;
    const [taken = '', whole, thousandths] =
      (hasComma ? /^\s*([+-]?\d+),(\d{1,3})/ : /^\s*([+-]?\d+)/).exec(ahead) ?? [];
    if (
      whole === undefined ||
      (ahead !== rest && taken.length < digits) ||
      (isTight && ahead.length < digits)
    )
      throw invalidDate(`invalid value "${ahead.slice(0, digits)}" for "${keyword}"`);
    const value = hasComma ? Number(whole) * 1000 + Number(thousandths) : Number(whole);
    if (Math.abs(value) > 0x7fff_ffff)
      throw new SluiceError(
        SqlState.datetimeFieldOverflow,
        `value for "${keyword}" in source string is out of range`,
      );
    const length = taken.length + (isTight && !hasComma ? rest.length - rest.trimStart().length : 0);
    this.position += length;
    if (slot === 'quarter') return;
    this.store(keyword, slot, value);
    if (slot === 'year') this.found.yearDigits = digits;
    if (slot === 'year' && digits < 4 && length < 4) this.found.year = nearest2020(value);
    if (slot === 'millis' || slot === 'micros')
      this.found[slot] = value * 10 ** Math.max((slot === 'millis' ? 3 : 6) - length, 0);
    if (keyword.startsWith('FF')) this.found.precision = digits;
    if (keyword === 'ID') this.found.weekday = value >= 7 ? 1 : value + 1;
    if (slot === 'zoneMinutes') this.found.zoneSign ??= 1;
  }

  /** A minus sign may have been taken for a separator. */
  private scanZoneSign(): void {
    const isSigned = /[ +-]/.test(this.text.charAt(this.position));
    const sign = isSigned ? this.text[this.position++] : this.skipped > 0 && this.text[this.position - 1];
    this.found.zoneSign = sign === '-' ? -1 : 1;
  }

  private store(keyword: DateKeyword, slot: Slot, value: number): void {
    if (this.found[slot] && this.found[slot] !== value)
      throw invalidDate(`conflicting values for "${keyword}" field in formatting string`);
    this.found[slot] = value;
  }

  private skipSpaces(): void {
    for (; !this.isExact && /[\t-\r ]/.test(this.text.charAt(this.position)); this.position++) this.skipped++;
  }
}

function nearest2020(year: number): number {
  if (year < 100) return year + (year < 70 ? 2000 : 1900);
  return year + (year < 520 ? 2000 : 1000);
}
