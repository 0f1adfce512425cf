import { duration } from '../../api/option-values.js';

type StartPoint =
  | { readonly kind: 'first' | 'last' | 'new' }
  | { readonly kind: 'sequence'; readonly sequence: number }
  /** In microseconds since 1970. */
  | { readonly kind: 'time'; readonly time: number }
  | { readonly kind: 'ago'; readonly milliseconds: number };

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d+))? ?(?:Z|([+-]\d\d):?(\d\d)?)?)?$/i;

/** Parses the option `start_at`. */
export function startPoint(value: string): StartPoint {
  const word = value.toLowerCase();
  if (word === 'first' || word === 'last' || word === 'new') return { kind: word };
  if (/^[1-9]\d{0,14}$/.test(word)) return { kind: 'sequence', sequence: Number(word) };
  if (word.endsWith(' ago')) return { kind: 'ago', milliseconds: duration(word.slice(0, -4)) };
  const time = microsecondsOf(value);
  if (!Number.isNaN(time)) return { kind: 'time', time };
  throw new Error(
    "must be first, last, new, a sequence, a time such as 2024-03-15 12:00:00, or one such as '5m ago'",
  );
}

/** Of a time in ISO 8601, which is in UTC unless it has an offset. NaN for any other text. */
export function microsecondsOf(text: string): number {
  const [, date = '', clock = '00:00', seconds = ':00', fraction = '', hours = '+00', minutes = '00'] =
    TIME.exec(text) ?? [];
  // `Date` takes the 30th of February for a day in March.
  if (new Date(date).getUTCDate() !== Number(date.slice(-2))) return NaN;
  return (
    1000 * Date.parse(`${date}T${clock}${seconds}${hours}:${minutes}`) +
    Number(fraction.slice(0, 6).padEnd(6, '0'))
  );
}
