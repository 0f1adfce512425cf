/**
 * Values as the engine holds them, little-endian, which are quicker to write out than to have made into text.
 *
 * - `decimal`: a 64-bit count of units of 10^-`scale`. An integer has the scale 0.
 * - `float8`: a double.
 * - `date`: a 32-bit count of days since 1970.
 * - `timestamp`, and `utc` for one with time zone that is shown in UTC: a 64-bit count of microseconds since 1970.
 *
 * The greatest count of days or microseconds is infinity, and its negative is -infinity.
 */
export interface RawColumn {
  readonly kind: 'decimal' | 'float8' | 'date' | 'timestamp' | 'utc';
  readonly scale: number;
  readonly bytes: Buffer;
  /** Has 1 for each row that is NULL. */
  readonly nulls: Uint8Array;
}

const GREATEST_INT32 = 0x7fff_ffff;
const SECONDS_PER_DAY = 86_400;
const MILLION = 1_000_000;
const DAYS_FROM_1970_TO_2000 = 10_957;

export function valueSize(kind: RawColumn['kind']): number {
  return kind === 'date' ? 4 : 8;
}

export function sliceRaw(column: RawColumn, start: number, end: number): RawColumn {
  const size = valueSize(column.kind);
  const { bytes, nulls } = column;
  return { ...column, bytes: bytes.subarray(start * size, end * size), nulls: nulls.subarray(start, end) };
}

/** Reads the values of a column where they lie. */
export class RawCursor {
  readonly scale: number;
  /** Set by `readMoment`: the day since 2000, the second of that day, and the microsecond of that second. */
  day = 0;
  second = 0;
  microsecond = 0;
  private readonly view: DataView;
  private readonly nulls: Uint8Array;
  private readonly size: number;
  private at = 0;

  constructor({ kind, scale, bytes, nulls }: RawColumn) {
    this.scale = scale;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.nulls = nulls;
    this.size = valueSize(kind);
  }

  /** False if the row's value is NULL. */
  moveTo(row: number): boolean {
    this.at = row * this.size;
    return this.nulls[row] === 0;
  }

  /** Whether `smallCount` will do: it lies within 2^52 of 0, so that its quotients round down exactly. */
  get isSmall(): boolean {
    return Math.abs(this.high) < 2 ** 20;
  }

  /** The count if it is from 0 to 2^31 - 1, as most are, and otherwise a negative number. */
  get tinyCount(): number {
    return this.high === 0 ? this.view.getInt32(this.at, true) : -1;
  }

  get isBefore1970(): boolean {
    return this.view.getInt32(this.at + this.size - 4, true) < 0;
  }

  get smallCount(): number {
    return this.high * 2 ** 32 + this.low;
  }

  get count(): bigint {
    return this.view.getBigInt64(this.at, true);
  }

  get float(): number {
    return this.view.getFloat64(this.at, true);
  }

  /** Reads a date or a timestamp. Gives 0, or the sign of an infinity. */
  readMoment(): number {
    if (this.size === 4) {
      const days = this.view.getInt32(this.at, true);
      this.day = days - DAYS_FROM_1970_TO_2000;
      return Math.abs(days) === GREATEST_INT32 ? Math.sign(days) : 0;
    }
    const { high, low } = this;
    if (high === GREATEST_INT32 && low === 2 ** 32 - 1) return 1;
    if (high === ~GREATEST_INT32 && low === 1) return -1;
    // 2^32 is 4,294 million and 967,296. Taken apart so, no step leaves the integers that a double holds.
    const rest = high * 967_296 + low;
    const carried = Math.floor(rest / MILLION);
    const seconds = high * 4294 + carried;
    const days = Math.floor(seconds / SECONDS_PER_DAY);
    this.day = (days - DAYS_FROM_1970_TO_2000) | 0;
    this.second = (seconds - days * SECONDS_PER_DAY) | 0;
    this.microsecond = (rest - carried * MILLION) | 0;
    return 0;
  }

  private get high(): number {
    return this.view.getInt32(this.at + 4, true);
  }

  private get low(): number {
    return this.view.getUint32(this.at, true);
  }
}
