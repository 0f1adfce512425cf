import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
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
      const members = new Map<string, string>();
      while (!closes('}')) members.set(JSON.parse(value()) as string, value());
      const sorted = [...members].sort(([a], [b]) => compareKeys(a, b));
      return `{${sorted.map(([key, member]) => `${JSON.stringify(key)}: ${member}`).join(', ')}}`;
    }
    return token.startsWith('"') ? JSON.stringify(JSON.parse(token)) : (plainDecimal(token) ?? token);
  };
  return value();
}

export function assertJson(json: string): void {
  try {
    JSON.parse(json);
  } catch {
    throw new SluiceError(SqlState.invalidTextRepresentation, 'invalid input syntax for type json');
  }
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

function compareKeys(a: string, b: string): number {
  return Buffer.byteLength(a) - Buffer.byteLength(b) || Buffer.compare(Buffer.from(a), Buffer.from(b));
}
