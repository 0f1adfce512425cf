import { MAX_PRECISION } from '../../../duckdb-sql/storage-type.js';
import { unsupported } from '../../../errors/sluice-error.js';
import type { Expression } from '../../expression.js';
import { castSql } from '../../sql-pieces.js';
import { NUDGE, approximate } from '../../types/convert-number.js';
import { convert } from '../../types/convert.js';
import { FLOAT8, INT4, NUMERIC, type NumericForm } from '../../types/expression-type.js';
import { nullOf } from '../../types/literal.js';
import { APPROXIMATE, digitsOf, exactForm } from '../../types/numeric-form.js';
import { toText } from '../../types/to-text.js';
import { custom, operand, scalar, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { formOf, roughly } from './numeric-arithmetic.js';

const DIRECTIONS = { ceil: 'ceil', ceiling: 'ceil', floor: 'floor', trunc: 'trunc' };

/** Rounding to more decimals than this leaves a value as it is. */
const MAX_ROUNDED_SCALE = 24;

export const rounding: readonly FunctionDefinition[] = [
  scalar(
    'round',
    ['float8'],
    'float8',
    (x) => `(CASE WHEN abs(${x} - trunc(${x})) = 0.5 THEN 2 * round(${x} / 2) ELSE round(${x}) END)`,
  ),
  custom('round', ['numeric', 'int4'], (call) => toScale('round', call), { defaults: ['0'] }),
  custom('trunc', ['numeric', 'int4'], (call) => toScale('trunc', call)),
  ...Object.entries(DIRECTIONS).flatMap(([name, direction]) => [
    scalar(name, ['float8'], 'float8', (x) => `${direction}(${x})`),
    custom(name, ['numeric'], (call) => {
      const value = operand(call, 0);
      const type = formOf(value).approximate ? APPROXIMATE : withScale(value, 0);
      return { sql: castSql(`${direction}(${value.sql})`, type), type };
    }),
  ]),
  scalar('sign', ['float8'], 'float8', (x) => castSql(`sign(${x})`, FLOAT8)),
  scalar(
    'sign',
    ['numeric'],
    () => exactForm(1, 0),
    (x) => castSql(`sign(${x})`, exactForm(1, 0)),
  ),
  custom('trim_scale', ['numeric'], (call) => trimmed(operand(call, 0))),
  custom('min_scale', ['numeric'], (call) => decimalsOf(trimmed(operand(call, 0)))),
  custom('scale', ['numeric'], (call) => {
    if (formOf(operand(call, 0)).precision !== undefined) return decimalsOf(operand(call, 0));
    throw unsupported('scale of a numeric without a declared scale', 'Use min_scale instead.');
  }),
];

function toScale(name: 'round' | 'trunc', call: Call): Built {
  const [value, places] = [operand(call, 0), operand(call, 1)];
  if (places.constant === null) return nullOf(NUMERIC);
  const inDoubles = approximate(`${name}(${roughly(value)} * ${NUDGE}, ${places.sql})`);
  if (places.constant === undefined) return inDoubles;
  const scale = Number(places.constant);
  const form = formOf(value);
  if (scale > MAX_ROUNDED_SCALE && (form.approximate || scale >= digitsOf(form).scale)) return value;
  const type = withScale(value, Math.max(scale, 0));
  if (name === 'round' && scale >= 0) return convert(value, type);
  if (form.approximate) return convert(inDoubles, type);
  // Rounding to tens may carry into one more digit.
  const roomy = convert(value, withScale(value, digitsOf(form).scale));
  return { sql: castSql(`${name}(${roomy.sql}, ${scale})`, type), type };
}

function withScale(value: Expression, scale: number): NumericForm {
  const form = formOf(value);
  return exactForm(form.approximate ? MAX_PRECISION : digitsOf(form).whole + 1, scale);
}

function trimmed(value: Expression): Expression {
  return { sql: value.sql, type: { ...formOf(value), trimmed: true } };
}

function decimalsOf({ sql, type }: Expression): Built {
  return { sql: castSql(`length(split_part(${toText(sql, type)}, '.', 2))`, INT4), type: INT4 };
}
