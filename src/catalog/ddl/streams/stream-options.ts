import { optional, withDefault, type OptionsOf } from '../../../connectors/api/option-schema.js';
import { duration, text } from '../../../connectors/api/option-values.js';
import { parseOptions } from '../../../connectors/api/parse-options.js';
import { readInstant, type SessionClock } from '../../../dialect/types/input/read-date-time.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Stream } from '../../objects.js';

const LONGEST_INTERVAL_MS = 7 * 86_400_000;

const SCHEMA = {
  every: withDefault(interval, '1s', 'How long the stream waits when nothing is new.'),
  start: withDefault(
    text,
    'beginning',
    "Where it begins: beginning, now, a date or time, or such as '2h ago'.",
  ),
  skip: withDefault(names, '', 'The slots that it leaves out, with commas between, or as a JSON array.'),
  source: optional(text, 'The table whose new rows make a batch, where the query reads several.'),
};

type StreamOptions = OptionsOf<typeof SCHEMA>;

export function streamOptions({ options }: Pick<Stream, 'options'>): StreamOptions {
  return parseOptions(SCHEMA, options);
}

export function startsNow(stream: Pick<Stream, 'options'>): boolean {
  return streamOptions(stream).start.toLowerCase() === 'now';
}

/** In milliseconds since 1970. Nothing for the beginning. */
export function startTimeOf(start: string, clock: SessionClock): number | undefined {
  const word = start.toLowerCase();
  if (word === 'beginning') return undefined;
  try {
    const time = word.endsWith(' ago')
      ? new Date(clock.transactionStart.getTime() - duration(word.slice(0, -' ago'.length)))
      : readInstant(start, clock);
    if (!Number.isNaN(time.getTime())) return time.getTime();
  } catch {
    // One message names all the forms.
  }
  throw new SluiceError(
    SqlState.fdwInvalidAttributeValue,
    `option "start" must be beginning, now, a date or time such as 2024-03-01 12:00, or a time ago such as 2h ago`,
  );
}

function interval(value: string): number {
  const milliseconds = duration(value);
  if (milliseconds >= 10 && milliseconds <= LONGEST_INTERVAL_MS) return milliseconds;
  throw new Error('must be from 10ms to 7d');
}

function names(value: string): string[] {
  if (!value.startsWith('['))
    return value
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean);
  try {
    const list = JSON.parse(value) as unknown[];
    if (list.every((name) => typeof name === 'string')) return list;
  } catch {
    // It gets the same message as an array of other things.
  }
  throw new Error('must be names with commas between, or a JSON array of strings');
}
