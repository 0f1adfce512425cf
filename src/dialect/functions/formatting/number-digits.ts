import type { NumberTemplate } from './number-template.js';

export type NumberKind = 'exact' | 'float4' | 'float8';

interface Digits {
  readonly isNegative: boolean;
  /** Without its sign. */
  readonly text: string;
  /** A float gets no more decimals than it has significant digits for. */
  readonly decimals: number;
}

const SIGNIFICANT = { exact: Infinity, float4: 6, float8: 15 };

// prettier-ignore
const NUMERALS = [
  [1000, 'M'], [900, 'CM'], [500, 'D'], [400, 'CD'], [100, 'C'], [90, 'XC'], [50, 'L'], [40, 'XL'], [10, 'X'], [9, 'IX'],
  [5, 'V'], [4, 'IV'], [1, 'I'],
] as const;

/** A number, given in PostgreSQL's text, rounded to a template's decimals. */
export function digitsOf(
  value: string,
  kind: NumberKind,
  { decimals: wanted, shift }: NumberTemplate,
): Digits {
  const isNegative = value.startsWith('-');
  if (!/\d/.test(value)) {
    const text = value.replace('-', '');
    return { isNegative, text, decimals: Math.max(Math.min(wanted, SIGNIFICANT[kind] - text.length), 0) };
  }
  const [digits, exponent] = exactly(value, kind, shift);
  const wholeDigits = String(round(digits, exponent, kind)).length;
  const decimals = Math.max(Math.min(wanted, SIGNIFICANT[kind] - wholeDigits), 0);
  const units = round(digits, exponent + decimals, kind);
  return {
    isNegative: isNegative && (kind !== 'exact' || units > 0n),
    text: withPoint(units, decimals),
    decimals,
  };
}

export function scientific(value: string, kind: NumberKind, { whole, decimals }: NumberTemplate): string {
  if (!/\d/.test(value)) return ` ${'#'.repeat(whole)}.${'#'.repeat(decimals + 4)}`;
  const [digits, exponent] = exactly(value, kind, 0);
  let power = digits === 0n ? 0 : String(digits).length - 1 + exponent;
  let units = round(digits, exponent - power + decimals, kind);
  // A numeric that rounds up to 10 stays so.
  if (kind !== 'exact' && String(units).length > decimals + 1) [units, power] = [units / 10n, power + 1];
  const suffix = `e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  return `${value.startsWith('-') ? '-' : ' '}${withPoint(units, decimals)}${suffix}`;
}

export function roman(value: string, kind: NumberKind): string {
  let rest = /^\d/.test(value) ? Number(round(...exactly(value, kind, 0), kind)) : 0;
  if (rest < 1 || rest > 3999) return '#'.repeat(15);
  return NUMERALS.map(([worth, letters]) => {
    const count = Math.floor(rest / worth);
    rest %= worth;
    return letters.repeat(count);
  }).join('');
}

/** The size of a number, times 10 to the `shift`, as digits and a power of 10. */
function exactly(value: string, kind: NumberKind, shift: number): [digits: bigint, exponent: number] {
  const narrow = kind === 'float4' ? Math.fround : Number;
  const text =
    kind === 'exact'
      ? `${value}e${shift}`
      : narrow(narrow(Number(value)) * narrow(10 ** shift)).toExponential(100);
  const [, whole = '0', fraction = '', exponent = 0] = /(\d+)\.?(\d*)e(.*)/.exec(text) ?? [];
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

/** A half goes away from zero in a numeric, and to the even digit in a float. */
function round(digits: bigint, exponent: number, kind: NumberKind): bigint {
  if (exponent >= 0) return digits * 10n ** BigInt(exponent);
  const unit = 10n ** BigInt(-exponent);
  const rounded = (digits + unit / 2n) / unit;
  return kind !== 'exact' && digits % unit === unit / 2n ? rounded - (rounded % 2n) : rounded;
}

function withPoint(units: bigint, decimals: number): string {
  const text = String(units).padStart(decimals + 1, '0');
  return decimals > 0 ? `${text.slice(0, -decimals)}.${text.slice(-decimals)}` : text;
}
