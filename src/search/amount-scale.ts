import { literalRegex, tokenValues, type Scale } from './scale.js';
import type { AmountNotation } from './search.js';

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** `sign` × 0.`digits` × 10^`exponent`, where the digits neither begin nor end with a zero. */
interface Amount {
  readonly sign: number;
  readonly digits: string;
  readonly exponent: number;
}

/** Numbers or sums of money of any length, compared exactly. */
export function amountScale({ kind, symbol, separator, decimal }: AmountNotation): Scale<Amount> {
  const [money, group, point] = [symbol, separator, decimal].map(literalRegex);
  const whole = separator === '' ? '\\d+' : `\\d+(?:${group}\\d+)*`;
  const size = `(?:${whole}(?:${point}\\d+)?|${point}\\d+)`;
  const shape =
    kind === 'number'
      ? `[+-]?${size}(?:[eE][+-]?\\d+)?`
      : `\\(${money}${size}\\)|${money}\\(${size}\\)|-${money}${size}|${money}[+-]?${size}`;
  const token = new RegExp(shape, 'g');
  const read = (found: string): Amount | undefined =>
    amountOf(
      found
        .replace(symbol, '')
        .replace('(', '-')
        .replace(')', '')
        .replaceAll(separator, '')
        .replace(decimal, '.'),
    );
  return { valuesIn: (text) => tokenValues(text, token, read), limit: amountOf, compare };
}

function amountOf(text: string): Amount | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const significant = (whole + fraction).replace(/^0+/, '');
  return {
    sign: significant === '' ? 0 : sign === '-' ? -1 : 1,
    digits: significant.replace(/(?<!0)0+$/, ''),
    exponent: significant.length - fraction.length + Number(exponent),
  };
}

function compare(left: Amount, right: Amount): number {
  if (left.sign !== right.sign || left.sign === 0) return left.sign - right.sign;
  const byDigits = left.digits === right.digits ? 0 : left.digits < right.digits ? -1 : 1;
  return left.sign * (left.exponent - right.exponent || byDigits);
}
