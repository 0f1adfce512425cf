import type { SqlType } from '../../../types/sql-type.js';
import type { Constant } from '../../api/predicate.js';
import { anyCharacters, exact, type Primitive } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import { PLAIN_NOTATION, type Notation } from '../records/notation.js';
import { anyPrimitive, limitsBetween, MOST_DIGITS, type Bounds, type Condition } from './condition.js';

/** This many survive a trip through a double. */
const EXACT_DIGITS = 15;
const FREE_SCALE = 18;

export function numberCondition(
  { least, most }: Bounds,
  type: SqlType,
  format: RecordFormat,
  notation: Notation,
): Condition | undefined {
  if (!/^[,._]?$/.test(notation.subitizer ?? '')) return undefined;
  const notations = format === 'json' && notation.decimal !== '.' ? [notation, PLAIN_NOTATION] : [notation];
  const numbers = notations.map(({ subitizer, decimal }): Primitive => {
    const spell = (bound: Constant | undefined, outward: 1 | -1): string | undefined =>
      bound && boundText(Number(bound.value), outward, type, decimal !== '.');
    const limits = limitsBetween(spell(least, -1), spell(most, 1));
    return {
      kind: 'number',
      limits,
      symbol: '',
      decimal,
      separator: subitizer ?? (decimal === '.' ? ',' : '.'),
    };
  });
  if ([least, most].some((bound) => Math.abs(Number(bound?.value ?? 0)) > 1e300)) return undefined;

  // The engine misreads a longer number, so all of those are fetched. It never matches NaN, which SQL puts last.
  const isFloat = type.kind === 'float4' || type.kind === 'float8';
  const words = isFloat ? [...(least && most ? [] : ['inf']), ...(most ? [] : ['nan'])] : [];
  return anyPrimitive([
    ...numbers,
    anyCharacters(MOST_DIGITS + 1),
    ...words.map((word) => exact(word, true)),
  ]);
}

/** How the engine would read a decimal comma in a bound is not known, so such a bound `isWhole`. */
function boundText(value: number, outward: 1 | -1, type: SqlType, isWhole: boolean): string {
  const rounded = (number: number): number => Number(number.toPrecision(EXACT_DIGITS));
  const slack = roundingOf(value, type);
  const isExact = slack === 0 && rounded(value) === value && Math.abs(value) < 10 ** EXACT_DIGITS;
  const margin = slack + (Math.abs(value) + slack) * 2 * 10 ** (1 - EXACT_DIGITS);
  const widened = isExact ? value : rounded(value + outward * margin);
  const bound = isWhole ? outward * Math.ceil(outward * widened) : widened;
  if (String(bound).length <= MOST_DIGITS && !String(bound).includes('e')) return String(bound);
  const [digits = '', exponent] = bound.toExponential().split('e');
  const [whole, fraction = ''] = digits.split('.');
  return `${whole}${fraction}e${Number(exponent) - fraction.length}`;
}

/** How far a stored number may lie from the value that it is read as. */
function roundingOf(value: number, type: SqlType): number {
  if (type.kind === 'numeric') return 10 ** -(type.scale ?? FREE_SCALE);
  if (type.kind === 'float4') return Math.abs(value) * 1e-6 + 1e-37;
  return value !== 0 && Math.abs(value) < 1e-290 ? 1e-290 : 0;
}
