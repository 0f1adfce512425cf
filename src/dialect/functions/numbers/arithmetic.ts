import { MAX_PRECISION } from '../../../duckdb-sql/storage-type.js';
import type { Expression } from '../../expression.js';
import { castSql } from '../../sql-pieces.js';
import { convertNumber } from '../../types/convert-number.js';
import { NUMERIC, type NumericForm } from '../../types/expression-type.js';
import { APPROXIMATE, commonForm, digitsOf, exactForm, numericFormOf } from '../../types/numeric-form.js';
import { custom, sameType, scalar, type Built, type Call, type FunctionDefinition } from '../definition.js';

const INTEGERS = ['int2', 'int4', 'int8'] as const;
const FLOATS = ['float4', 'float8'] as const;

/** A bare `numeric` times a decimal of at most this scale still has 14 digits before the point. */
const MAX_FREE_FACTOR_SCALE = 6;

interface Operand {
  readonly sql: string;
  readonly form: NumericForm;
}

export const arithmetic: readonly FunctionDefinition[] = [
  ...[...INTEGERS, ...FLOATS].flatMap((type) => [
    ...['+', '-', '*'].map((symbol) => scalar(symbol, [type, type], type, (a, b) => `(${a} ${symbol} ${b})`)),
    custom('/', [type, type], ({ args, sql: [a, b = ''] }) => ({
      sql: `(${a} ${type.startsWith('int') ? '//' : '/'} ${divisor(b, args[1])})`,
      type: { kind: type },
    })),
  ]),
  ...INTEGERS.map((type) =>
    custom('%', [type, type], ({ args, sql: [a, b = ''] }) => ({
      sql: `(${a} % ${divisor(b, args[1])})`,
      type: { kind: type },
    })),
  ),
  ...[...INTEGERS, ...FLOATS, 'numeric' as const].flatMap((type) => [
    scalar('-', [type], sameType, (a) => `(- ${a})`),
    scalar('+', [type], sameType, (a) => a),
  ]),
  numericOperator('+', (a, b) => inCommonForm(a, '+', b)),
  numericOperator('-', (a, b) => inCommonForm(a, '-', b)),
  numericOperator('%', (a, b, { args }) => inCommonForm(a, '%', { ...b, sql: divisor(b.sql, args[1]) })),
  numericOperator('*', multiply),
  numericOperator('/', (a, b, { args }) => divide(a, { ...b, sql: divisor(b.sql, args[1]) })),
];

function numericOperator(
  symbol: string,
  build: (a: Operand, b: Operand, call: Call) => Built,
): FunctionDefinition {
  return custom(symbol, ['numeric', 'numeric'], (call) => {
    const operand = (index: number): Operand => ({
      sql: call.sql[index] ?? '',
      form: numericFormOf(call.args[index]?.type ?? NUMERIC),
    });
    return build(operand(0), operand(1), call);
  });
}

/** DuckDB gives NULL or infinity for a division by zero. */
function divisor(sql: string, value: Expression | undefined): string {
  return Number(value?.constant ?? 0) === 0 ? `pg.nonzero(${sql})` : sql;
}

function inForm({ sql, form }: Operand, to: NumericForm): string {
  return convertNumber(sql, form, to);
}

function inCommonForm(a: Operand, symbol: string, b: Operand): Built {
  const type = commonForm(a.form, b.form, 1);
  return { sql: castSql(`${inForm(a, type)} ${symbol} ${inForm(b, type)}`, type), type };
}

function multiply(a: Operand, b: Operand): Built {
  const [x, y] = [digitsOf(a.form), digitsOf(b.form)];
  const isFree = a.form.precision === undefined || b.form.precision === undefined;
  const isExact = isFree
    ? Math.min(x.scale, y.scale) <= MAX_FREE_FACTOR_SCALE
    : x.scale + y.scale < MAX_PRECISION - 8;
  if (a.form.approximate || b.form.approximate || !isExact) {
    return { sql: `(${inForm(a, APPROXIMATE)} * ${inForm(b, APPROXIMATE)})`, type: APPROXIMATE };
  }
  const type: NumericForm = isFree ? NUMERIC : exactForm(x.whole + y.whole, x.scale + y.scale);
  // DuckDB multiplies in the width of its operands, which the product may outgrow.
  const widened = inForm(a, { kind: 'numeric', precision: type.precision ?? MAX_PRECISION, scale: x.scale });
  return { sql: castSql(`${widened} * ${b.sql}`, type), type };
}

function divide(a: Operand, b: Operand): Built {
  // Whole numbers are exact as doubles and decimal fractions are not: 0.3 / 0.1 must give 3, not 2.9999999999999996.
  const scale = Math.max(digitsOf(a.form).scale, digitsOf(b.form).scale);
  const isScalable = scale > 0 && a.form.precision !== undefined && b.form.precision !== undefined;
  const double = (operand: Operand): string =>
    isScalable ? `round(${inForm(operand, APPROXIMATE)} * 1e${scale})` : inForm(operand, APPROXIMATE);
  return { sql: `(${double(a)} / ${double(b)})`, type: APPROXIMATE };
}
