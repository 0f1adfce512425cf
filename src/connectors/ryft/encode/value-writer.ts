import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseDatePattern } from '../../../formats/date-pattern.js';
import { formatDate } from '../../../formats/format-date.js';
import { dateParser } from '../../../formats/parse-date.js';
import type { SqlType } from '../../../types/sql-type.js';
import { respelling, type Notation } from '../records/notation.js';
import { familyOf } from '../records/type-family.js';

const POSTGRES_INSTANT = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d)(?:\.(\d+))?(?:\+00)?)?$/;

/** Turns PostgreSQL's text of a value into the stored text. It refuses what a scan would not read back the same. */
export function valueWriter(type: SqlType, notation: Notation): (text: string) => string {
  const spell = spelling(type, notation);
  const respell = respelling(type, notation);
  return (text) => {
    const stored = spell(text);
    if (respell(stored) !== undefined) return stored;
    throw unstorable(`"${text}" cannot be stored, as Ryft could not search for it`);
  };
}

export function unstorable(problem: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.dataException, problem, { hint });
}

function spelling(type: SqlType, { decimal, date_format }: Notation): (text: string) => string {
  const family = familyOf(type);
  if (family === 'boolean') return (text) => String(text.startsWith('t'));
  if (family === 'number') return (text) => text.replace('.', decimal);
  return family === 'instant' && date_format !== undefined ? dateSpelling(date_format) : (text) => text;
}

function dateSpelling(pattern: string): (text: string) => string {
  const tokens = parseDatePattern(pattern);
  const parse = dateParser(tokens);
  return (text) => {
    const [, day, time = '00:00:00', fraction = ''] = POSTGRES_INSTANT.exec(text) ?? [];
    if (day !== undefined) {
      const instant = BigInt(Date.parse(`${day}T${time}Z`)) * 1000n + BigInt(fraction.padEnd(6, '0'));
      const stored = formatDate(tokens, instant);
      if (parse(stored) === instant) return stored;
    }
    throw new SluiceError(
      SqlState.datetimeFieldOverflow,
      `"${text}" does not fit the date format ${pattern}`,
      {
        hint: 'Cut the value down with date_trunc, or choose a "date_format" that holds all of it.',
      },
    );
  };
}
