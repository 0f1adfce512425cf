import { twoDigits } from '../../types/calendar.js';

/** A workbook holds a time as a count of days. Only the cell's number format tells it from any other number. */
export type TimeKind = 'date' | 'timestamp' | 'time' | 'duration';

const DAY_MS = 86_400_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
/** Excel counts a 29 February 1900, so programs disagree about the days before this one. */
const FIRST_SOUND_DAY = 61;

/** The formats that a workbook need not spell out, those of East Asia and Thailand among them. */
const BUILT_IN: Readonly<Record<TimeKind, readonly number[]>> = {
  date: [
    14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81,
  ],
  timestamp: [22, 77],
  time: [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80],
  duration: [46, 79],
};

export function timeKindOf(formatId: number, code: string | undefined): TimeKind | undefined {
  if (code === undefined) {
    return (Object.keys(BUILT_IN) as TimeKind[]).find((kind) => BUILT_IN[kind].includes(formatId));
  }
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, '');
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return 'duration';
  const letters = unquoted.replace(/\[[^\]]*\]|General|AM\/PM/gi, '');
  if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? 'timestamp' : 'time';
  return /[dmy]/i.test(letters) ? 'date' : undefined;
}

/** In ISO 8601, to the millisecond as Excel keeps it. What the format hides is kept. Undefined if it is no date. */
export function textOfSerial(serial: number, kind: TimeKind, is1904: boolean): string | undefined {
  const ms = Math.round(serial * DAY_MS);
  if (kind === 'duration' || (ms >= 0 && ms < DAY_MS && (kind === 'time' || !is1904))) return clock(ms);
  const days = Math.floor(ms / DAY_MS);
  const isEarly = !is1904 && days > 0 && days < FIRST_SOUND_DAY;
  const date = new Date((is1904 ? EPOCH_1904 : EPOCH_1900) + (isEarly ? days + 1 : days) * DAY_MS);
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return undefined;
  const day = isEarly && days === FIRST_SOUND_DAY - 1 ? '1900-02-29' : date.toISOString().slice(0, 10);
  const time = ms - days * DAY_MS;
  return kind === 'date' && time === 0 ? day : `${day} ${clock(time)}`;
}

/** The number for a date, time or timestamp in ISO 8601. Undefined if a workbook cannot hold it exactly. */
export function serialOfText(text: string): number | undefined {
  const [, day, time] = /^(\d{4}-\d\d-\d\d)? ?(\d\d:\d\d:\d\d(?:\.\d{1,3})?)?(?:\+00)?$/.exec(text) ?? [];
  if (!day && !time) return undefined;
  const serial = (Date.parse(`${day ?? '1899-12-30'}T${time ?? '00:00:00'}Z`) - EPOCH_1900) / DAY_MS;
  return (day ? serial >= FIRST_SOUND_DAY : serial < 1) ? serial : undefined;
}

function clock(signedMs: number): string {
  const ms = Math.abs(signedMs);
  const units = [ms / 3_600_000, (ms / 60_000) % 60, (ms / 1000) % 60].map(Math.floor).map(twoDigits);
  const fraction = ms % 1000 === 0 ? '' : String((ms % 1000) / 1000).slice(1);
  return `${signedMs < 0 ? '-' : ''}${units.join(':')}${fraction}`;
}
