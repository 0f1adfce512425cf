import { SluiceError } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { scaledDecimal } from '../../../../types/plain-decimal.js';
import { PathState, onlyNumber, operandsOf, type Sequence } from './evaluation.js';

export function calculating(symbol: string, left: Sequence, right: Sequence): Sequence {
  return function* (place) {
    const [a = '', b = ''] = [left, right].map((side) =>
      onlyNumber(
        operandsOf(side, place),
        PathState.singletonRequired,
        `an operand of jsonpath operator ${symbol}`,
      ),
    );
    yield calculate(a, symbol, b);
  };
}

export function signed(symbol: string, operand: Sequence): Sequence {
  return function* (place) {
    for (const json of operandsOf(operand, place))
      yield calculate(
        '0',
        symbol,
        onlyNumber([json], PathState.numberNotFound, `the operand of unary jsonpath operator ${symbol}`),
      );
  };
}

/** `.abs()`, `.floor()` or `.ceiling()`. */
export function ofNumber(method: string, json: string): string {
  const number = onlyNumber([json], PathState.nonNumericItem, `the item of jsonpath method .${method}()`);
  if (method === 'abs') return number.replace('-', '');
  const [whole = '', fraction = ''] = number.split('.');
  const movesOut = /[1-9]/.test(fraction) && number.startsWith('-') === (method === 'floor');
  return String(BigInt(whole) + (movesOut ? (method === 'floor' ? -1n : 1n) : 0n));
}

function calculate(a: string, symbol: string, b: string): string {
  const scale = Math.max(scaleOf(a), scaleOf(b));
  const [x, y] = [unitsOf(a, scale), unitsOf(b, scale)];
  if (symbol === '*') return scaledDecimal(unitsOf(a) * unitsOf(b), scaleOf(a) + scaleOf(b));
  if (symbol === '+' || symbol === '-') return scaledDecimal(symbol === '+' ? x + y : x - y, scale);
  if (y === 0n) throw new SluiceError(SqlState.divisionByZero, 'division by zero');
  if (symbol === '%') return scaledDecimal(x % y, scale);
  // PostgreSQL estimates the quotient's size in groups of four digits, and then gives it at least 16.
  const [dividend, divisor] = [leadingGroup(a), leadingGroup(b)];
  const weight = dividend.weight - divisor.weight - Number(dividend.digits <= divisor.digits);
  const places = Math.max(16 - 4 * weight, scale);
  const doubled = (2n * x * 10n ** BigInt(places)) / y;
  return scaledDecimal((doubled + (doubled < 0n ? -1n : 1n)) / 2n, places);
}

function leadingGroup(number: string): { weight: number; digits: number } {
  const groups = Math.ceil(scaleOf(number) / 4);
  const text = unitsOf(number, 4 * groups)
    .toString()
    .replace('-', '');
  const rest = Math.floor((text.length - 1) / 4);
  return { weight: text === '0' ? 0 : rest - groups, digits: Number(text.slice(0, text.length - 4 * rest)) };
}

function scaleOf(number: string): number {
  return number.split('.')[1]?.length ?? 0;
}

function unitsOf(number: string, scale = scaleOf(number)): bigint {
  return BigInt(number.replace('.', '')) * 10n ** BigInt(scale - scaleOf(number));
}
