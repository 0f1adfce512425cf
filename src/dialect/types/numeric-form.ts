import { FREE_SCALE, MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import { isInteger } from './coercibility.js';
import { NUMERIC, type ExpressionType, type NumericForm } from './expression-type.js';

export const APPROXIMATE: NumericForm = { kind: 'numeric', approximate: true };

const INTEGER_DIGITS: Partial<Record<ExpressionType['kind'], number>> = { int2: 5, int4: 10, int8: 19 };

/** The decimal with this many digits on each side of the point, or as many before it as there is room for. */
export function exactForm(wholeDigits: number, scale: number): NumericForm {
  if (scale > MAX_PRECISION) return APPROXIMATE;
  return {
    kind: 'numeric',
    precision: Math.min(Math.max(wholeDigits, 1) + scale, MAX_PRECISION),
    scale,
    computed: true,
  };
}

/** How a value of `type` is held once it is a `numeric`. */
export function numericFormOf(type: ExpressionType): NumericForm {
  if (type.kind === 'numeric') return type.precision === undefined ? type : { ...type, computed: true };
  if (type.kind === 'float4' || type.kind === 'float8') return APPROXIMATE;
  const digits = INTEGER_DIGITS[type.kind];
  return digits ? exactForm(digits, 0) : NUMERIC;
}

export function digitsOf({ precision = MAX_PRECISION, scale = FREE_SCALE }: NumericForm): {
  whole: number;
  scale: number;
} {
  return { whole: precision - scale, scale };
}

/** A form that holds the values of both, with `carry` more digits before the point. */
export function commonForm(a: NumericForm, b: NumericForm, carry = 0): NumericForm {
  if (a.approximate || b.approximate) return APPROXIMATE;
  const [x, y] = [digitsOf(a), digitsOf(b)];
  const scale = Math.max(x.scale, y.scale);
  if (a.precision === undefined || b.precision === undefined)
    return scale > FREE_SCALE ? APPROXIMATE : NUMERIC;
  const whole = Math.max(x.whole, y.whole) + carry;
  return scale > FREE_SCALE && whole + scale > MAX_PRECISION ? APPROXIMATE : exactForm(whole, scale);
}

/** A number in plain digits, if it is written so and an integer or decimal of this type holds it exactly. */
export function exactDigits(text: string, type: ExpressionType): string | undefined {
  const form = numericFormOf(type);
  const [, sign, whole, fraction = ''] = /^(-?)(\d+)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
  if (!whole || form.approximate || (type.kind !== 'numeric' && !isInteger(type))) return undefined;
  // Not every number with as many digits as an integer type's largest is within its range.
  const fits =
    whole.length <= digitsOf(form).whole - Number(isInteger(type)) && fraction.length <= digitsOf(form).scale;
  return fits ? `${sign}${whole}${fraction && `.${fraction}`}` : undefined;
}
