import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { isJson } from '../types/is-json.js';
import { plainDecimal } from '../types/plain-decimal.js';
import type { ScalarFunction } from './scalar-function.js';

const TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\]]|[^\s,:{}[\]]+/gs;

/** The text that PostgreSQL shows for a `jsonb`: keys unique and sorted, numbers exact and in plain notation. */
export function canonicalJsonb(json: string): string {
  assertJson(json);
  // JSON.parse would round numbers, so the text, now known to be valid, is read again token by token.
  const tokens = json.match(TOKEN) ?? [];
  let position = 0;
  const closes = (token: string): boolean => tokens[position] === token && ++position > 0;
  const value = (): string => {
    const token = tokens[position++] ?? '';
    if (token === '[') {
      const items: string[] = [];
      while (!closes(']')) items.push(value());
      return `[${items.join(', ')}]`;
    }
    if (token === '{') {
      const members: [string, string][] = [];
      while (!closes('}')) members.push([JSON.parse(value()) as string, value()]);
      return jsonbObject(members);
    }
    return token.startsWith('"') ? canonicalString(token) : (plainDecimal(token) ?? token);
  };
  return value();
}

type Members = readonly (readonly [key: string, value: string])[];

/** The values must be canonical already. */
export function jsonbObject(members: Members): string {
  return `{${inJsonbOrder(members)
    .map(([key, value]) => `${JSON.stringify(key)}: ${value}`)
    .join(', ')}}`;
}

/** Of the members with one key, the last alone stays. */
export function inJsonbOrder(members: Members): Members {
  return [...new Map(members)].sort(([a], [b]) => compareKeys(a, b));
}

export function assertJson(json: string): void {
  if (!isJson(json))
    throw new SluiceError(SqlState.invalidTextRepresentation, 'invalid input syntax for type json');
}

/** Every database has it, as `sluice_jsonb(text)`. */
export const jsonbFunction: ScalarFunction = {
  name: 'sluice_jsonb',
  parameters: ['VARCHAR'],
  returns: 'VARCHAR',
  compute: canonicalJsonb,
};

export function toJsonb(textSql: string): string {
  return `CAST(${jsonbFunction.name}(CAST(${textSql} AS VARCHAR)) AS JSON)`;
}

function canonicalString(token: string): string {
  if (!token.includes('\\')) return token;
  const text = JSON.parse(token) as string;
  if (text.includes('\0'))
    throw new SluiceError(SqlState.untranslatableCharacter, 'a jsonb string cannot hold \\u0000');
  if (!/\p{Surrogate}/u.test(text)) return JSON.stringify(text);
  throw new SluiceError(
    SqlState.invalidTextRepresentation,
    'a jsonb string cannot hold half of a surrogate pair',
  );
}

function compareKeys(a: string, b: string): number {
  return Buffer.byteLength(a) - Buffer.byteLength(b) || Buffer.compare(Buffer.from(a), Buffer.from(b));
}
