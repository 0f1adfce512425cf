import { MAX_PRECISION } from '../../../duckdb-sql/storage-type.js';
import { SqlState } from '../../../errors/sql-state.js';
import { castSql, guarded, type Guard } from '../../sql-pieces.js';
import { approximate, significant } from '../../types/convert-number.js';
import { convert } from '../../types/convert.js';
import { INT4 } from '../../types/expression-type.js';
import { APPROXIMATE, exactForm } from '../../types/numeric-form.js';
import {
  custom,
  operand,
  scalar,
  type Built,
  type Call,
  type FunctionDefinition,
  type ParameterType,
} from '../definition.js';

type Render = (...sql: string[]) => string;

const outOfRange = (condition: string): Guard => [
  condition,
  SqlState.numericValueOutOfRange,
  'input is out of range',
];
const badPower = (condition: string, message: string): Guard => [
  condition,
  SqlState.invalidArgumentForPowerFunction,
  message,
];

/** DuckDB would give infinity or zero. */
const inRange = (result: string, isOrdinary: string): Guard => [
  `(isinf(${result}) OR ${result} = 0) AND ${isOrdinary}`,
  SqlState.numericValueOutOfRange,
  'value out of range',
];

const logarithm = (name: string, x: string): string =>
  guarded(`${name}(${x})`, [
    `${x} <= 0`,
    SqlState.invalidArgumentForLogarithm,
    'cannot take logarithm of zero or a negative number',
  ]);

const squareRoot: Render = (x) =>
  guarded(`sqrt(${x})`, badPower(`${x} < 0`, 'cannot take square root of a negative number'));

const power: Render = (x, y) =>
  guarded(
    `pow(${x}, ${y})`,
    badPower(`${x} = 0 AND ${y} < 0`, 'zero raised to a negative power is undefined'),
    badPower(
      `${x} < 0 AND ${y} <> trunc(${y})`,
      'a negative number raised to a non-integer power yields a complex result',
    ),
    inRange(`pow(${x}, ${y})`, `${x} <> 0 AND isfinite(${x}) AND isfinite(${y})`),
  );

/** These take and give a double, or a `numeric`. */
const OF_BOTH: Record<string, readonly [arity: number, render: Render]> = {
  sqrt: [1, squareRoot],
  exp: [1, (x) => guarded(`exp(${x})`, inRange(`exp(${x})`, `isfinite(${x})`))],
  ln: [1, (x) => logarithm('ln', x)],
  log: [1, (x) => logarithm('log10', x)],
  log10: [1, (x) => logarithm('log10', x)],
  '^': [2, power],
  pow: [2, power],
  power: [2, power],
};

const withinOne = (name: string, x: string): string =>
  guarded(`${name}(${x})`, outOfRange(`abs(${x}) > 1 AND NOT isnan(${x})`));

const sineOfDegrees = (x: string): string => `pg.sine_of_degrees(${x})`;

const OF_ONE_DOUBLE: Record<string, Render> = {
  ...Object.fromEntries(
    ['cbrt', 'degrees', 'radians', 'sin', 'cos', 'tan', 'atan', 'sinh', 'cosh', 'tanh', 'asinh'].map(
      (name) => [name, (x: string) => `${name}(${x})`],
    ),
  ),
  '|/': squareRoot,
  '||/': (x) => `cbrt(${x})`,
  cot: (x) => `(1 / tan(${x}))`,
  asin: (x) => withinOne('asin', x),
  acos: (x) => withinOne('acos', x),
  atanh: (x) => withinOne('atanh', x),
  acosh: (x) => guarded(`acosh(${x})`, outOfRange(`${x} < 1`)),
  sind: sineOfDegrees,
  cosd: (x) => sineOfDegrees(`${x} + 90`),
  tand: (x) => `(${sineOfDegrees(x)} / ${sineOfDegrees(`${x} + 90`)} + 0)`,
  cotd: (x) => `(${sineOfDegrees(`${x} + 90`)} / ${sineOfDegrees(x)} + 0)`,
  asind: (x) => inDegrees(withinOne('asin', x)),
  acosd: (x) => inDegrees(withinOne('acos', x)),
  atand: (x) => inDegrees(`atan(${x})`),
};

export const mathFunctions: readonly FunctionDefinition[] = [
  ...Object.entries(OF_BOTH).flatMap(([name, [arity, render]]) => [
    scalar(name, Array<ParameterType>(arity).fill('float8'), 'float8', render),
    ofNumerics(name, arity, render),
  ]),
  ofNumerics('log', 2, (base, x) =>
    guarded(`(${logarithm('ln', x)} / ${logarithm('ln', base)})`, [
      `${base} = 1`,
      SqlState.divisionByZero,
      'division by zero',
    ]),
  ),
  ...Object.entries(OF_ONE_DOUBLE).map(([name, render]) => scalar(name, ['float8'], 'float8', render)),
  scalar('atan2', ['float8', 'float8'], 'float8'),
  scalar('atan2d', ['float8', 'float8'], 'float8', (y, x) => inDegrees(`atan2(${y}, ${x})`)),
  scalar('pi', [], 'float8'),
  ...['gcd', 'lcm'].flatMap((name) =>
    (['int4', 'int8'] as const).map((kind) =>
      scalar(name, [kind, kind], kind, (a, b) => castSql(`${name}(${a}, ${b})`, { kind })),
    ),
  ),
  scalar(
    'factorial',
    ['int8'],
    () => exactForm(MAX_PRECISION, 0),
    (n) =>
      guarded(castSql(`factorial(${castSql(n, INT4)})`, exactForm(MAX_PRECISION, 0)), outOfRange(`${n} < 0`)),
  ),
  ...(['float8', 'numeric'] as const).map((type) =>
    custom('width_bucket', [type, type, type, 'int4'], widthBucket),
  ),
];

function ofNumerics(name: string, arity: number, render: Render): FunctionDefinition {
  return custom(name, Array<ParameterType>(arity).fill('numeric'), (call) =>
    approximate(render(...call.args.map((_, index) => convert(operand(call, index), APPROXIMATE).sql))),
  );
}

/** Rounded, since PostgreSQL takes care to give 30, 45 and 60 exactly. */
function inDegrees(radians: string): string {
  return significant(`degrees(${radians})`);
}

function widthBucket(call: Call): Built {
  const { apply } = call;
  const [x, low, high, count] = [operand(call, 0), operand(call, 1), operand(call, 2), operand(call, 3)];
  const before = apply('floor', apply('/', apply('*', apply('-', x, low), count), apply('-', high, low)));
  const isGiven = call.sql.map((sql) => `${sql} IS NOT NULL`).join(' AND ');
  const bucket = guarded(castSql(`greatest(least(${before.sql}, ${count.sql}), -1) + 1`, INT4), [
    `${count.sql} <= 0 OR ${low.sql} = ${high.sql} OR isnan(${x.sql}) OR NOT isfinite(${low.sql}) OR NOT isfinite(${high.sql})`,
    SqlState.invalidArgumentForWidthBucket,
    'width_bucket needs a count above zero, two different finite bounds, and a number',
  ]);
  return { sql: `(CASE WHEN ${isGiven} THEN ${bucket} END)`, type: INT4 };
}
