import type { Constant } from '../api/predicate.js';

/** Orders two constants of one column, as Sluice does. */
export function compareConstants(left: Constant, right: Constant): number {
  if (left.kind === 'text' && right.kind === 'text')
    return Buffer.compare(Buffer.from(left.value), Buffer.from(right.value));
  const [first, second] =
    left.kind === 'decimal' && right.kind === 'decimal'
      ? inSameScale(left.value, right.value)
      : [left.value, right.value];
  return first < second ? -1 : Number(first > second);
}

/** The one spelling of a decimal in plain notation that has no needless zeros. */
export function shortestDecimal(text: string): string {
  return text.includes('.') ? text.replace(/\.?0*$/, '') : text;
}

function inSameScale(left: string, right: string): [bigint, bigint] {
  const scaled = (text: string, other: string): bigint => {
    const [whole = '', fraction = ''] = text.split('.');
    return BigInt(whole + fraction.padEnd(other.split('.')[1]?.length ?? 0, '0'));
  };
  return [scaled(left, right), scaled(right, left)];
}
