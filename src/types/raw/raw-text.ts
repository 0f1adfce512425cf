import { dateOf } from '../calendar.js';
import { formatFloat, POWERS_OF_TEN } from '../float-text.js';
import type { TextColumn } from '../text-column.js';
import { BackwardText } from './backward-text.js';
import { RawCursor, type RawColumn } from './raw-column.js';

/** All characters that the text of a raw value can have. */
export const RAW_CHARACTERS = '0123456789+-.: e BC NaN Infinity infinity';

const MINUS = '-'.charCodeAt(0);
const POINT = '.'.charCodeAt(0);
const COLON = ':'.charCodeAt(0);
const SPACE = ' '.charCodeAt(0);

/** No two decimals of this many digits are the same double. */
const SURE_DIGITS = 15;

interface Form {
  readonly longest: number;
  write(value: RawCursor, out: BackwardText): void;
}

const FORMS: Readonly<Record<RawColumn['kind'], Form>> = {
  decimal: { longest: '-0.123456789012345678'.length, write: writeDecimal },
  float8: { longest: '-1.2345678901234567e-308'.length, write: writeFloat },
  date: { longest: '5877642-06-25 BC'.length, write: (value, out) => writeMoment(value, out) },
  timestamp: {
    longest: '290309-12-22 00:00:00.000001 BC'.length,
    write: (value, out) => writeMoment(value, out, ''),
  },
  utc: {
    longest: '290309-12-22 00:00:00.000001+00 BC'.length,
    write: (value, out) => writeMoment(value, out, '+00'),
  },
};

/** The values in PostgreSQL's text form. */
export function textOfRaw(column: RawColumn): TextColumn {
  const rowCount = column.nulls.length;
  const form = FORMS[column.kind];
  const out = new BackwardText(rowCount * form.longest);
  const value = new RawCursor(column);
  const starts = new Int32Array(rowCount);
  const lengths = new Int32Array(rowCount).fill(-1);
  for (let row = rowCount - 1; row >= 0; row--) {
    if (!value.moveTo(row)) continue;
    const end = out.start;
    form.write(value, out);
    starts[row] = out.start;
    lengths[row] = end - out.start;
  }
  return { bytes: out.bytes, starts, lengths };
}

function writeDecimal(value: RawCursor, out: BackwardText): void {
  const { scale, tinyCount } = value;
  if (scale === 0 && tinyCount >= 0) return out.fewDigits(tinyCount, 1);
  if (!value.isSmall) return out.ascii(largeDecimal(value.count, scale));
  const count = value.smallCount;
  let whole = Math.abs(count);
  if (scale > 0) {
    const unit = POWERS_OF_TEN[scale] ?? 1;
    whole = Math.floor(whole / unit);
    out.digits(Math.abs(count) - whole * unit, scale);
    out.byte(POINT);
  }
  out.digits(whole, 1);
  if (count < 0) out.byte(MINUS);
}

function largeDecimal(count: bigint, scale: number): string {
  if (scale === 0) return String(count);
  const digits = String(count < 0n ? -count : count).padStart(scale + 1, '0');
  return `${count < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Most doubles came from short decimals, whose digits one multiplication finds again. */
function writeFloat({ float }: RawCursor, out: BackwardText): void {
  const size = Math.abs(float);
  if (!(size >= 1e-4 && size < 1e15)) return out.ascii(formatFloat(float, 1e15));
  let places = SURE_DIGITS;
  while (size >= (POWERS_OF_TEN[SURE_DIGITS - places] ?? Infinity)) places--;
  places = Math.min(places, 9);
  const unit = POWERS_OF_TEN[places] ?? 1;
  const count = Math.round(size * unit);
  if (count / unit !== size) return out.ascii(String(float));

  const whole = Math.floor(size);
  writeFraction((count - whole * unit) | 0, places, out);
  out.digits(whole, 1);
  if (float < 0) out.byte(MINUS);
}

/** Up to 9 decimals, without the zeros at their end. */
function writeFraction(count: number, places: number, out: BackwardText): void {
  if (count === 0) return;
  for (; count % 1000 === 0; places -= 3) count = (count / 1000) | 0;
  for (; count % 10 === 0; places--) count = (count / 10) | 0;
  out.fewDigits(count, places);
  out.byte(POINT);
}

/** A date has no `zone`, and a timestamp without time zone an empty one. */
function writeMoment(value: RawCursor, out: BackwardText, zone?: string): void {
  const infinity = value.readMoment();
  if (infinity !== 0) return out.ascii(infinity > 0 ? 'infinity' : '-infinity');
  const { year, month, day } = dateOf(value.day);
  if (year < 1) out.ascii(' BC');
  if (zone !== undefined) {
    out.ascii(zone);
    writeClock(value, out);
    out.byte(SPACE);
  }
  out.twoDigits(day);
  out.byte(MINUS);
  out.twoDigits(month);
  out.byte(MINUS);
  out.fewDigits(year < 1 ? 1 - year : year, 4);
}

function writeClock({ second, microsecond }: RawCursor, out: BackwardText): void {
  const minute = (second / 60) | 0;
  writeFraction(microsecond, 6, out);
  out.twoDigits(second % 60);
  out.byte(COLON);
  out.twoDigits(minute % 60);
  out.byte(COLON);
  out.twoDigits((minute / 60) | 0);
}
