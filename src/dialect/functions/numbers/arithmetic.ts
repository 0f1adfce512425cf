import { SqlState } from '../../../errors/sql-state.js';
import type { Expression, Parts } from '../../expression.js';
import { castSql, guarded } from '../../sql-pieces.js';
import { FLOAT8, engineType, type ExpressionType } from '../../types/expression-type.js';
import {
  custom,
  operand,
  sameType,
  scalar,
  type Built,
  type Call,
  type FunctionDefinition,
} from '../definition.js';

export const INTEGERS = ['int2', 'int4', 'int8'] as const;
export const NUMBERS = [...INTEGERS, 'float4', 'float8', 'numeric'] as const;

const BITS = { int2: 16, int4: 32, int8: 64 };

const FLOAT_PAIRS = [
  ['float8', 'float8'],
  ['float4', 'float4'],
  ['float4', 'float8'],
  ['float8', 'float4'],
] as const;

export const arithmetic: readonly FunctionDefinition[] = [
  ...INTEGERS.flatMap(integerOperators),
  ...FLOAT_PAIRS.flatMap(([left, right]) =>
    ['+', '-', '*', '/'].map((symbol) =>
      custom(symbol, [left, right], (call) =>
        floatOperation(symbol, call, left === right ? { kind: left } : FLOAT8),
      ),
    ),
  ),
  ...NUMBERS.flatMap((type) => [
    scalar('-', [type], sameType, (a) => `(- ${a})`),
    scalar('+', [type], sameType, (a) => a),
    ...['@', 'abs'].map((name) => scalar(name, [type], sameType, (a) => `abs(${a})`)),
  ]),
];

/** DuckDB gives NULL or infinity for a division by zero. */
export function unlessByZero(sql: string, dividend: Expression, divisor: Expression): string {
  if (Number(divisor.constant ?? 0) !== 0) return sql;
  const mayBeNaN = ['DOUBLE', 'FLOAT'].includes(engineType(dividend.type));
  const isNumber = mayBeNaN ? `NOT isnan(${dividend.sql})` : `${dividend.sql} IS NOT NULL`;
  return guarded(sql, [`${divisor.sql} = 0 AND ${isNumber}`, SqlState.divisionByZero, 'division by zero']);
}

function integerOperators(kind: keyof typeof BITS): FunctionDefinition[] {
  const type = { kind };
  const division = (name: string, render: (a: Expression, b: Expression) => string): FunctionDefinition =>
    custom(name, [kind, kind], (call) => {
      const [a, b] = [operand(call, 0), operand(call, 1)];
      return { sql: unlessByZero(`(${render(a, b)})`, a, b), type };
    });
  // The remainder by -1 is that by 1, and only the former overflows for the least integer.
  const remainder = (a: Expression, b: Expression): string =>
    `${a.sql} % ${Number(b.constant) > 0 ? b.sql : castSql(`CASE WHEN ${b.sql} = -1 THEN 1 ELSE ${b.sql} END`, type)}`;
  // PostgreSQL shifts as the processor does: by the count's low bits, and dropping what leaves the type.
  const count = (sql: string): string => `(${sql} & ${Math.max(BITS[kind], 32) - 1})`;
  const half = 1n << BigInt(BITS[kind] - 1);
  const wrapped = (sql: string): string =>
    castSql(`((${sql} + ${half}) & ${2n * half - 1n}) - ${half}`, type);
  return [
    ...['+', '-', '*', '&', '|'].map((symbol) =>
      scalar(symbol, [kind, kind], kind, (a, b) => `(${a} ${symbol} ${b})`),
    ),
    division('/', (a, b) => `${a.sql} // ${b.sql}`),
    division('%', remainder),
    division('mod', remainder),
    scalar('#', [kind, kind], kind, (a, b) => `xor(${a}, ${b})`),
    scalar('~', [kind], kind, (a) => `(~ ${a})`),
    scalar('<<', [kind, 'int4'], kind, (a, b) => wrapped(`${a} * (CAST(1 AS HUGEINT) << ${count(b)})`)),
    scalar('>>', [kind, 'int4'], kind, (a, b) => castSql(`CAST(${a} AS BIGINT) >> ${count(b)}`, type)),
  ];
}

/** An overflow gives infinity, which stays to the end of a chain of operations, so the chain is checked just once. */
function floatOperation(symbol: string, call: Call, type: ExpressionType): Built {
  const [a, b] = [operand(call, 0), operand(call, 1)];
  const whole = ({ sql, constant }: Expression): Extract<Parts, { kind: 'unchecked' }> => ({
    kind: 'unchecked',
    sql,
    inputs: Number.isFinite(Number(constant)) ? [] : [sql],
  });
  const opened = (value: Expression): ReturnType<typeof whole> =>
    value.parts?.kind === 'unchecked' && value.type.kind === type.kind ? value.parts : whole(value);
  const [x, y] = [opened(a), symbol === '/' ? whole(b) : opened(b)];
  const plain = `(${x.sql} ${symbol} ${y.sql})`;
  const sql = symbol === '/' ? unlessByZero(plain, { ...a, sql: x.sql }, b) : plain;
  const inputs = [...new Set([...x.inputs, ...y.inputs])];
  const overflowed = [`NOT isfinite(${sql})`, ...inputs.map((input) => `isfinite(${input})`)].join(' AND ');
  return {
    sql: guarded(sql, [overflowed, SqlState.numericValueOutOfRange, 'value out of range: overflow']),
    type,
    parts: { kind: 'unchecked', sql, inputs },
  };
}
