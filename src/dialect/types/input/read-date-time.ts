import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { typeName } from '../../../types/sql-type.js';

export type DateTimeKind = 'date' | 'time' | 'timetz' | 'timestamp' | 'timestamptz' | 'interval';

const ISO =
  /^(\d{4,}-\d\d?-\d\d?)(?:[ T](\d\d?:\d\d(?::\d\d(?:\.\d+)?)?))? ?(Z|UTC|[+-]\d\d(?::?\d\d){0,2})?( BC)?$/i;

/** The spelling from which DuckDB's cast makes the value that PostgreSQL would read. */
export function readDateTime(given: string, kind: DateTimeKind): string {
  const text = given.trim();
  if (kind === 'interval' || kind === 'time' || kind === 'timetz' || /^(-?infinity|epoch)$/i.test(text))
    return text;
  const [, day, time = '00:00', zone = '', era] = ISO.exec(text) ?? [];
  if (day === undefined) {
    throw new SluiceError(
      SqlState.invalidDatetimeFormat,
      `invalid input syntax for type ${typeName({ kind })}: "${given}"`,
    );
  }
  const date = era ? `${day} (BC)` : day;
  if (kind === 'date') return date;
  const offset = /^[zu]/i.test(zone) ? '+00' : zone;
  return `${date} ${time}${time.split(':').length < 3 ? ':00' : ''}${kind === 'timestamptz' ? offset : ''}`;
}
