import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { daysOf, FIRST_DAY, formatDay } from '../../types/calendar.js';
import {
  formatClock,
  formatOffset,
  MICROS_PER_SECOND,
  readClockSeconds,
  readFraction,
  readOffset,
  totalMicros,
} from './clock.js';
import type { Codec } from './codec.js';
import type { TextCursor } from './text-cursor.js';

const SECONDS_PER_DAY = 86_400;
const MICROS_PER_DAY = BigInt(SECONDS_PER_DAY * MICROS_PER_SECOND);
const LAST_DATE = daysOf(5_874_897, 12, 31);
const LAST_TIMESTAMP_DAY = daysOf(294_276, 12, 31);
const OFFSET_LIMIT = 16 * 3600;

const INFINITE_DATE = 0x7fff_ffff;
const INFINITE_TIMESTAMP = 0x7fff_ffff_ffff_ffffn;

export const date: Codec = {
  size: 4,
  encode(text, out) {
    if (text.accept('infinity')) return out.int32(INFINITE_DATE);
    if (text.accept('-infinity')) return out.int32(~INFINITE_DATE);
    const year = text.digits();
    const month = readDatePart(text);
    const day = readDatePart(text);
    out.int32(daysOf(readEra(text, year), month, day));
  },
  encodeRaw(value, out) {
    const infinity = value.readMoment();
    out.int32(infinity === 0 ? value.day : infinity > 0 ? INFINITE_DATE : ~INFINITE_DATE);
  },
  decode(input) {
    const days = input.int32();
    if (days === INFINITE_DATE || days === ~INFINITE_DATE) return days > 0 ? 'infinity' : '-infinity';
    if (days < FIRST_DAY || days > LAST_DATE) throw outOfRange('date');
    return formatDay(days);
  },
};

export const timestamp = timestampCodec(false);
export const timestamptz = timestampCodec(true);

export const time: Codec = {
  size: 8,
  encode(text, out) {
    out.int64(totalMicros(readClockSeconds(text), readFraction(text)));
    text.expectEnd();
  },
  decode: decodeTime,
};

/** Its binary form counts the offset westwards. */
export const timetz: Codec = {
  size: 12,
  encode(text, out) {
    out.int64(totalMicros(readClockSeconds(text), readFraction(text)));
    out.int32(-readOffset(text));
    text.expectEnd();
  },
  decode(input) {
    const clock = decodeTime(input);
    const offset = -input.int32();
    if (Math.abs(offset) < OFFSET_LIMIT) return clock + formatOffset(offset);
    throw new SluiceError(SqlState.invalidTimeZoneDisplacementValue, 'time zone displacement out of range');
  },
};

function timestampCodec(hasZone: boolean): Codec {
  return {
    size: 8,
    encode(text, out) {
      if (text.accept('infinity')) return out.int64(INFINITE_TIMESTAMP);
      if (text.accept('-infinity')) return out.int64(~INFINITE_TIMESTAMP);
      const year = text.digits();
      const month = readDatePart(text);
      const day = readDatePart(text);
      text.expect(' ');
      const seconds = readClockSeconds(text);
      const micros = readFraction(text);
      const offset = hasZone ? readOffset(text) : 0;
      const days = daysOf(readEra(text, year), month, day);
      out.int64(totalMicros(days * SECONDS_PER_DAY + seconds - offset, micros));
    },
    encodeRaw(value, out) {
      const infinity = value.readMoment();
      if (infinity === 0)
        out.int64(totalMicros(value.day * SECONDS_PER_DAY + value.second, value.microsecond));
      else out.int64(infinity > 0 ? INFINITE_TIMESTAMP : ~INFINITE_TIMESTAMP);
    },
    decode(input) {
      const micros = input.int64();
      if (micros === INFINITE_TIMESTAMP) return 'infinity';
      if (micros === ~INFINITE_TIMESTAMP) return '-infinity';
      const clock = ((micros % MICROS_PER_DAY) + MICROS_PER_DAY) % MICROS_PER_DAY;
      const days = Number((micros - clock) / MICROS_PER_DAY);
      if (days < FIRST_DAY || days > LAST_TIMESTAMP_DAY) throw outOfRange('timestamp');
      return formatDay(days, ` ${formatClock(clock)}${hasZone ? '+00' : ''}`);
    },
  };
}

function readDatePart(text: TextCursor): number {
  text.expect('-');
  return text.digits();
}

/** Reads the end of a value, and gives the year as the calendar counts it. */
function readEra(text: TextCursor, yearOfEra: number): number {
  const isBeforeChrist = text.accept(' BC');
  text.expectEnd();
  return isBeforeChrist ? 1 - yearOfEra : yearOfEra;
}

function decodeTime(input: ByteReader): string {
  const micros = input.int64();
  if (micros < 0n || micros > MICROS_PER_DAY) throw outOfRange('time');
  return formatClock(micros);
}

function outOfRange(type: string): SluiceError {
  return new SluiceError(SqlState.datetimeFieldOverflow, `${type} out of range`);
}
