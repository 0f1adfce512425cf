import { MAX_PRECISION } from '../../../duckdb-sql/storage-type.js';
import type { Expression } from '../../expression.js';
import { castSql } from '../../sql-pieces.js';
import { approximate, convertNumber, unrounded } from '../../types/convert-number.js';
import { FLOAT8, NUMERIC, type NumericForm } from '../../types/expression-type.js';
import { APPROXIMATE, commonForm, digitsOf, exactForm, numericFormOf } from '../../types/numeric-form.js';
import { custom, operand, type Built, type FunctionDefinition } from '../definition.js';
import { unlessByZero } from './arithmetic.js';

/** A bare `numeric` times a decimal of at most this scale still has 14 digits before the point. */
const MAX_FREE_FACTOR_SCALE = 6;

/** A product with more decimals is exact only if it is sure to fit. */
const MAX_PRODUCT_SCALE = 12;

/** With more decimals, a decimal's digits seldom fit a double as a whole number. */
export const MAX_UNIT_SCALE = 9;

/** Past this, all decimals are equally slow, and the widest needs the fewest casts. */
const MAX_64_BIT_PRECISION = 18;

export const numericArithmetic: readonly FunctionDefinition[] = [
  binary('+', (a, b) => add(a, '+', b)),
  binary('-', (a, b) => add(a, '-', b)),
  binary('*', multiply),
  binary('/', divide),
  binary('%', remainder),
  binary('mod', remainder),
  binary('div', wholeQuotient),
  binary('gcd', (a, b) => onDigits('gcd', a, b)),
  binary('lcm', (a, b) => onDigits('lcm', a, b)),
];

function binary(name: string, build: (a: Expression, b: Expression) => Built): FunctionDefinition {
  return custom(name, ['numeric', 'numeric'], (call) => build(operand(call, 0), operand(call, 1)));
}

/** A `numeric` as a double whose last bit may be off, for a calculation that rounds its own result. */
export function roughly(value: Expression): string {
  const form = formOf(value);
  if (form.approximate) return unrounded(value);
  // DuckDB's cast of a decimal with many places takes a long division, and its average does not.
  return digitsOf(form).scale > MAX_UNIT_SCALE ? `list_avg([${value.sql}])` : castSql(value.sql, FLOAT8);
}

/**
 * As a count of units of the decimal place `scale`. Whole numbers are exact as doubles and decimal fractions are not:
 * 0.3 / 0.1 must give 3, not 2.9999999999999996.
 */
export function inUnits(value: Expression, scale: number): string {
  return scale > 0 ? `round(${roughly(value)} * 1e${scale})` : roughly(value);
}

export function formOf({ type }: Expression): NumericForm {
  return numericFormOf(type);
}

function inForm(value: Expression, to: NumericForm): string {
  return convertNumber(value.sql, value.type, to);
}

function add(a: Expression, symbol: string, b: Expression): Built {
  const type = commonForm(formOf(a), formOf(b), 1);
  if (!type.approximate)
    return { sql: castSql(`${inForm(a, type)} ${symbol} ${inForm(b, type)}`, type), type };
  // The digits that count are those of the larger operand, however small the difference is.
  const [x, y] = [roughly(a), roughly(b)];
  const magnitude = `least(greatest(abs(${x}), abs(${y}), 1e-280), 1e14)`;
  return { sql: `round(${x} ${symbol} ${y}, 14 - CAST(floor(log10(${magnitude})) AS INTEGER))`, type };
}

function multiply(a: Expression, b: Expression): Built {
  const forms = [formOf(a), formOf(b)] as const;
  const [x, y] = [digitsOf(forms[0]), digitsOf(forms[1])];
  const isFree = forms.some(({ precision }) => precision === undefined);
  const precision = x.whole + y.whole + x.scale + y.scale;
  const isExact = isFree
    ? Math.min(x.scale, y.scale) <= MAX_FREE_FACTOR_SCALE
    : precision <= MAX_PRECISION || x.scale + y.scale <= MAX_PRODUCT_SCALE;
  if (!isExact || forms.some((form) => form.approximate))
    return approximate(`(${roughly(a)} * ${roughly(b)})`);
  const isNarrow = precision <= MAX_64_BIT_PRECISION;
  const type: NumericForm = isFree
    ? NUMERIC
    : exactForm(isNarrow ? x.whole + y.whole : MAX_PRECISION, x.scale + y.scale);
  // DuckDB multiplies in the width of its operands, which the product may outgrow.
  const widened = inForm(a, { kind: 'numeric', precision: type.precision ?? MAX_PRECISION, scale: x.scale });
  return { sql: castSql(`${widened} * ${b.sql}`, type), type };
}

function divide(a: Expression, b: Expression): Built {
  const scale = Math.max(digitsOf(formOf(a)).scale, digitsOf(formOf(b)).scale);
  const quotient = (double: (value: Expression) => string): string =>
    unlessByZero(`(${double(a)} / ${double(b)})`, a, b);
  if (scale > MAX_UNIT_SCALE) return approximate(quotient(roughly));
  return {
    sql: quotient((value) => inUnits(value, scale)),
    type: APPROXIMATE,
  };
}

/** Both operands in one decimal, since a double knows nothing of the digits that a remainder is made of. */
function exactOperands(a: Expression, b: Expression): { x: string; y: string; type: NumericForm } {
  const common = commonForm(formOf(a), formOf(b));
  const type = common.approximate ? NUMERIC : common;
  return { x: inForm(a, type), y: inForm(b, type), type };
}

function remainder(a: Expression, b: Expression): Built {
  const { x, y, type } = exactOperands(a, b);
  return { sql: unlessByZero(castSql(`${x} % ${y}`, type), a, b), type };
}

function wholeQuotient(a: Expression, b: Expression): Built {
  const { x, y } = exactOperands(a, b);
  const type = exactForm(MAX_PRECISION, 0);
  return { sql: unlessByZero(castSql(`${digits(x)} // ${digits(y)}`, type), a, b), type };
}

function onDigits(name: string, a: Expression, b: Expression): Built {
  const { x, y, type: common } = exactOperands(a, b);
  const { scale } = digitsOf(common);
  const type = common.precision === undefined ? common : exactForm(MAX_PRECISION, scale);
  return { sql: castSql(`CAST(${name}(${digits(x)}, ${digits(y)}) AS VARCHAR) || 'e-${scale}'`, type), type };
}

/** A decimal's digits as a whole number. */
function digits(decimal: string): string {
  return `CAST(replace(CAST(${decimal} AS VARCHAR), '.', '') AS HUGEINT)`;
}
