import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseDatePattern } from '../../../formats/date-pattern.js';
import { dateRegex } from '../../../formats/date-regex.js';
import { typeName, type SqlType } from '../../../types/sql-type.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { RyftOptions } from '../ryft-options.js';
import { familyOf } from './type-family.js';

/*
 * A pushed query finds only certain spellings of a value. These are the spellings that a scan accepts, so that a table
 * that can be read in full loses no row to a filter. What is let in here must be found by the terms in ../pushdown.
 */

export type Notation = Pick<RyftOptions, 'date_format' | 'subitizer' | 'decimal'>;

/** How JSON spells its own numbers, whatever the table's options say. */
export const PLAIN_NOTATION: Notation = { date_format: undefined, subitizer: undefined, decimal: '.' };

/** Dates within an array are always in ISO form. */
export function itemNotation(notation: Notation): Notation {
  return { ...notation, date_format: undefined };
}

export const BOOLEAN_WORDS = { true: ['true', 't', 'yes', 'y', '1'], false: ['false', 'f', 'no', 'n', '0'] };

const TIME = '(?:[01]\\d|2[0-3]):[0-5]\\d';
const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const ISO_TIMESTAMP = new RegExp(
  `^(\\d{4}-\\d\\d-\\d\\d(?:[ T]${TIME}(?::[0-5]\\d(?:\\.\\d{1,6})?)?)?)(?:(?<=\\.\\d{6})\\d+)?((?<=:.*)(?:Z|[+-]\\d\\d(?::?\\d\\d)?))?$`,
);
const ISO_TIME = new RegExp(`^${TIME}:[0-5]\\d(?:\\.\\d{1,6})?$`);
const NOT_FINITE = /^(?:nan|[+-]?inf(?:inity)?)$/i;

/** Gives the text that Sluice's loader converts, or undefined for a spelling that is refused. */
type Respelling = (stored: string) => string | undefined;

/** Reads a stored text for a column of `type`. Outside text columns, an empty text is NULL. */
export function textReader(type: SqlType, notation: Notation): (stored: string) => string | null {
  if (familyOf(type) === 'text') return (stored) => stored;
  const respell = respelling(type, notation);
  return (stored) => {
    const trimmed = stored.trim();
    const text = trimmed === '' ? null : respell(trimmed);
    if (text !== undefined) return text;
    throw refusal(type, notation, trimmed);
  };
}

export function respelling(type: SqlType, notation: Notation): Respelling {
  switch (familyOf(type)) {
    case 'number':
      return numberRespelling(type, notation);
    case 'boolean':
      return (stored) => {
        const word = stored.toLowerCase();
        if (BOOLEAN_WORDS.true.includes(word)) return 'true';
        return BOOLEAN_WORDS.false.includes(word) ? 'false' : undefined;
      };
    case 'instant':
      return instantRespelling(type, notation);
    case 'time':
      return matching(ISO_TIME);
    default:
      return (stored) => stored;
  }
}

function matching(shape: RegExp): Respelling {
  return (stored) => (shape.test(stored) ? stored : undefined);
}

function numberRespelling({ kind }: SqlType, { subitizer, decimal }: Notation): Respelling {
  if (subitizer === decimal) throw invalidOption('subitizer', 'must differ from the option "decimal"');
  const isFloat = kind === 'float4' || kind === 'float8';
  const grouped = subitizer === undefined ? '' : `|\\d{1,3}(?:[${subitizer}]\\d{2,3})*[${subitizer}]\\d{3}`;
  const fraction = isFloat || kind === 'numeric' ? `(?:[${decimal}]\\d+)?(?:e[+-]?\\d{1,3})?` : '';
  const shape = new RegExp(`^[+-]?(?:\\d+${grouped})${fraction}$`, 'i');
  return (stored) => {
    if (!shape.test(stored)) return isFloat && NOT_FINITE.test(stored) ? stored : undefined;
    const plain = (subitizer === undefined ? stored : stored.replaceAll(subitizer, '')).replace(decimal, '.');
    const [digits = '', exponent] = plain.split(/e/i);
    if (exponent === undefined) return plain;
    const value = Number(plain);
    const isLost = !Number.isFinite(value) || (value === 0 && Number(digits) !== 0);
    return isLost || Math.abs(Number(exponent)) > 512 ? undefined : plain;
  };
}

function instantRespelling({ kind }: SqlType, { date_format }: Notation): Respelling {
  if (date_format !== undefined)
    return matching(new RegExp(`^${dateRegex(parseDatePattern(date_format))}$`, 'i'));
  if (kind === 'date') return matching(ISO_DATE);
  return (stored) => {
    // As in PostgreSQL, a timestamp without time zone ignores an offset.
    const [, wallClock, offset = ''] = ISO_TIMESTAMP.exec(stored) ?? [];
    return wallClock && wallClock + (kind === 'timestamptz' ? offset : '');
  };
}

function refusal(type: SqlType, { date_format }: Notation, stored: string): SluiceError {
  const family = familyOf(type);
  const hints: Partial<Record<typeof family, string>> = {
    number:
      'A number has digits on both sides of its decimal mark; see the options "subitizer" and "decimal".',
    boolean: `A boolean is one of ${[...BOOLEAN_WORDS.true, ...BOOLEAN_WORDS.false].join(', ')}.`,
    instant: `The option "date_format" is ${date_format ?? 'not set, so dates begin with yyyy-MM-dd'}.`,
    time: 'A time is written HH:mm:ss.',
  };
  const isTemporal = family === 'instant' || family === 'time';
  return new SluiceError(
    isTemporal ? SqlState.invalidDatetimeFormat : SqlState.invalidTextRepresentation,
    `invalid input syntax for type ${typeName(type)}: "${stored.slice(0, 100)}"`,
    { hint: `${hints[family]} A column of type text takes any spelling.` },
  );
}
