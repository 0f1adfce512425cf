import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { plainDecimal } from '../../../types/plain-decimal.js';
import { shortestDecimal } from '../../keyed/compare-constants.js';
import type { AttributeValue } from '../client/protocol.js';

const MAX_DIGITS = 38;
/** Numbers reach from 1e-130 to just under 1e126. */
const OUT_OF_RANGE = /^-?(\d{127}|0\.0{130})/;
const SHORTEST = /^-?[1-9]\d*(\.\d*[1-9])?$/;

/** Without an exponent or needless zeros. */
export function plainNumber(text: string): string {
  return SHORTEST.test(text) ? text : shortestDecimal(plainDecimal(text) ?? text);
}

/** Undefined for what DynamoDB has no number for. */
export function asNumber(text: string): AttributeValue | undefined {
  const N = plainNumber(text);
  const digits = N.replace(/[-.]/g, '').replace(/^0+|0+$/g, '');
  return /^-?\d+(\.\d+)?$/.test(N) && digits.length <= MAX_DIGITS && !OUT_OF_RANGE.test(N)
    ? { N }
    : undefined;
}

export function numberValue(text: string): AttributeValue {
  const value = asNumber(text);
  if (value) return value;
  throw new SluiceError(
    SqlState.numericValueOutOfRange,
    `DynamoDB has no number for "${text.slice(0, 60)}"`,
    {
      hint: 'Its numbers have up to 38 digits, and lie between 1e-130 and 1e126.',
    },
  );
}
