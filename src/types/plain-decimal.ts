import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const MAX_EXPONENT = 16_383;

/** A decimal number without exponent, plus sign or leading zeros, and with its scale kept. Undefined if it is none. */
export function plainDecimal(text: string): string | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) {
    throw new SluiceError(SqlState.numericValueOutOfRange, 'value overflows numeric format');
  }
  const scale = fraction.length - Number(exponent);
  const digits = BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -scale));
  return scaledDecimal(sign === '-' ? -digits : digits, Math.max(0, scale));
}

/** `digits` with a point before the last `scale` of them. */
export function scaledDecimal(digits: bigint, scale: number): string {
  const text = (digits < 0n ? -digits : digits).toString().padStart(scale + 1, '0');
  const point = text.length - scale;
  return `${digits < 0n ? '-' : ''}${text.slice(0, point)}${scale > 0 ? '.' : ''}${text.slice(point)}`;
}
