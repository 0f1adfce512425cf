import { assertJson, canonicalJsonb } from '../../../duckdb-sql/canonical-jsonb.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { plainDecimal } from '../../../types/plain-decimal.js';
import { typeName, type SqlType } from '../../../types/sql-type.js';
import { readDateTime, type SessionClock } from './read-date-time.js';

export type InputKind = Exclude<SqlType['kind'], 'array'>;

const INTEGER_BITS = { int2: 16, int4: 32, int8: 64 };
const NON_FINITE = /^(nan|[+-]?inf(inity)?)$/i;

/**
 * Checks a text as PostgreSQL's input function for the type would, and gives the spelling from which DuckDB's cast
 * makes the same value. For `bytea` that is bare hex digits.
 */
export function readInput(text: string, kind: InputKind, session?: SessionClock): string {
  const read = tryInput(text, kind, session);
  if (read !== undefined) return read;
  throw new SluiceError(
    SqlState.invalidTextRepresentation,
    `invalid input syntax for type ${typeName({ kind })}: "${text}"`,
  );
}

function tryInput(text: string, kind: InputKind, session?: SessionClock): string | undefined {
  switch (kind) {
    case 'text':
    case 'varchar':
    case 'bpchar':
      return text;
    case 'bool':
      return readBoolean(text.trim().toLowerCase());
    case 'int2':
    case 'int4':
    case 'int8':
      return readInteger(text, kind);
    case 'float4':
    case 'float8':
      return readFloat(text.trim(), kind);
    case 'numeric':
      return NON_FINITE.test(text.trim()) ? text.trim() : plainDecimal(text.trim());
    case 'bytea':
      return readBytes(text);
    case 'uuid':
      return /^(\{(?=.*\}$)|(?!.*\}$))([\da-f]{4}-?){7}[\da-f]{4}\}?$/i.test(text)
        ? text.replace(/[{}-]/g, '')
        : undefined;
    case 'json':
      assertJson(text);
      return text;
    case 'jsonb':
      return canonicalJsonb(text);
    default:
      return readDateTime(text, kind, session);
  }
}

function readBoolean(word: string): string | undefined {
  const abbreviates = (...words: string[]): boolean =>
    word !== '' && words.some((full) => full.startsWith(word));
  if (abbreviates('true', 'yes', '1') || word === 'on') return 'true';
  return abbreviates('false', 'no', '0') || word === 'of' || word === 'off' ? 'false' : undefined;
}

function readInteger(text: string, kind: keyof typeof INTEGER_BITS): string | undefined {
  if (!/^\s*[+-]?\d+\s*$/.test(text)) return undefined;
  const value = BigInt(text);
  if (BigInt.asIntN(INTEGER_BITS[kind], value) !== value) throw outOfRange(text, kind);
  return value.toString();
}

function readFloat(text: string, kind: 'float4' | 'float8'): string | undefined {
  if (NON_FINITE.test(text)) return text;
  const [, digits] = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const value = kind === 'float4' ? Math.fround(Number(text)) : Number(text);
  if (!Number.isFinite(value) || (value === 0 && Number(digits) !== 0)) throw outOfRange(text, kind);
  return text;
}

function readBytes(text: string): string | undefined {
  if (text.startsWith('\\x')) {
    const digits = text.slice(2).replace(/\s/g, '');
    return digits.length % 2 === 0 && !/[^\da-f]/i.test(digits) ? digits : undefined;
  }
  const escaped = Buffer.from(text).toString('latin1');
  const ESCAPE = /\\(\\|[0-3][0-7]{2})/g;
  if (escaped.replace(ESCAPE, '').includes('\\')) return undefined;
  const bytes = escaped.replace(ESCAPE, (_, code: string) =>
    code === '\\' ? code : String.fromCharCode(parseInt(code, 8)),
  );
  return Buffer.from(bytes, 'latin1').toString('hex');
}

function outOfRange(text: string, kind: InputKind): SluiceError {
  return new SluiceError(
    SqlState.numericValueOutOfRange,
    `value "${text}" is out of range for type ${typeName({ kind })}`,
  );
}
