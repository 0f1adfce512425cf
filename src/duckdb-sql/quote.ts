import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** A string literal. DuckDB, like PostgreSQL, gives a backslash no meaning inside one. */
export function quoteText(text: string): string {
  return `'${withoutNul(text).replaceAll("'", "''")}'`;
}

export function quoteName(name: string): string {
  return `"${withoutNul(name).replaceAll('"', '""')}"`;
}

/** The driver passes SQL as a C string, so a NUL would cut the statement short. */
function withoutNul(text: string): string {
  if (!text.includes('\0')) return text;
  throw new SluiceError(SqlState.characterNotInRepertoire, 'invalid byte sequence for encoding "UTF8": 0x00');
}
