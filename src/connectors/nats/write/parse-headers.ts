import { LosslessNumber, parse } from 'lossless-json';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Header } from './outgoing.js';

/** The value of `_headers`: a JSON object with a text, a number, a boolean or an array of them for each name. */
export function parseHeaders(json: string): Header[] {
  const object = parsed(json);
  if (object === null) return [];
  if (typeof object !== 'object' || Array.isArray(object) || object instanceof LosslessNumber)
    throw badHeaders('must be a JSON object');
  return Object.entries(object).flatMap(([name, values]: [string, unknown]) => {
    if (!/^[!-9;-~]+$/.test(name)) throw badHeaders(`cannot have the name ${JSON.stringify(name)}`);
    return [values]
      .flat()
      .flatMap((value): Header[] => (value === null ? [] : [[name, valueText(name, value)]]));
  });
}

function parsed(json: string): unknown {
  try {
    return parse(json);
  } catch {
    return undefined;
  }
}

function valueText(name: string, value: unknown): string {
  if (value instanceof LosslessNumber || typeof value === 'boolean') return value.toString();
  // The protocol has no escapes, and readers trim a value.
  if (typeof value === 'string' && !/[\r\n]/.test(value) && value === value.trim()) return value;
  throw badHeaders(`needs for "${name}" a text without a line break, and without a space at either end`);
}

function badHeaders(problem: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, `_headers ${problem}`);
}
