import { unsupported } from '../../../errors/sluice-error.js';
import { typeName } from '../../../types/sql-type.js';
import { blaming } from '../../calendar/date-errors.js';
import {
  MICROS_PER_SECOND,
  spellClock,
  spellDate,
  spellInstant,
  spellOffset,
  spellTimestamp,
} from '../../calendar/spelling.js';
import { offsetAt, offsetOfLocal, SECONDS_PER_DAY, UNIX_EPOCH, zoneOfId } from '../../calendar/zone.js';
import type { SessionFacts } from '../../environment.js';
import { MomentReader, type Moment } from './date-time/moment-reader.js';
import { readInterval } from './date-time/read-interval.js';
import { tokenize } from './date-time/tokens.js';

export type DateTimeKind = 'date' | 'time' | 'timetz' | 'timestamp' | 'timestamptz' | 'interval';

/** What `now`, `today` and a `timetz` without an offset depend on. The engine's callbacks are not told it. */
export type SessionClock = Pick<SessionFacts, 'transactionStart' | 'timeZone'>;

/** The spelling from which DuckDB's cast makes the value that PostgreSQL would read. */
export function readDateTime(text: string, kind: DateTimeKind, session?: SessionClock): string {
  if (kind === 'interval') return readInterval(text);
  const clock = (): SessionClock => {
    if (session) return session;
    throw unsupported(`reading "${text}" as ${typeName({ kind })} from text that is not a constant`);
  };
  const name = kind === 'time' || kind === 'timestamp' ? kind : typeName({ kind });
  return blaming(text, name, () => {
    const tokens = tokenize(text);
    const reader = new MomentReader(() => now(clock()));
    if (kind === 'time') return spellClock(reader.readTime(tokens).micros);
    if (kind === 'timetz') {
      const { days, micros, zone = zoneOfId(clock().timeZone) } = reader.readTime(tokens);
      const day = typeof zone === 'number' ? 0 : (days ?? now(clock()).days);
      const local = day * SECONDS_PER_DAY + Math.floor(micros / MICROS_PER_SECOND);
      return spellClock(micros) + spellOffset(offsetOfLocal(zone, local));
    }
    const word = tokens.map((token) => token.text).join(' ');
    if (/^(-?infinity|epoch)$/.test(word)) return word;
    const { days, micros, zone } = reader.readTimestamp(tokens);
    if (kind === 'date') return spellDate(days);
    return kind === 'timestamp' ? spellTimestamp(days, micros) : spellInstant(days, micros, zone);
  });
}

/** The instant that a `timestamptz` of this text stands for, to the millisecond. */
export function readInstant(text: string, session: SessionClock): Date {
  return blaming(text, typeName({ kind: 'timestamptz' }), () => {
    const moment = new MomentReader(() => now(session)).readTimestamp(tokenize(text));
    const local = moment.days * SECONDS_PER_DAY + moment.micros / MICROS_PER_SECOND;
    const offset = offsetOfLocal(moment.zone ?? zoneOfId(session.timeZone), Math.floor(local));
    return new Date(Math.round((local - offset - UNIX_EPOCH) * 1000));
  });
}

function now({ transactionStart, timeZone }: SessionClock): Moment {
  const millis = transactionStart.getTime() + UNIX_EPOCH * 1000;
  const zone = offsetAt(zoneOfId(timeZone), Math.floor(millis / 1000));
  const local = millis + zone * 1000;
  const days = Math.floor(local / (SECONDS_PER_DAY * 1000));
  return { days, micros: (local - days * SECONDS_PER_DAY * 1000) * 1000, zone };
}
