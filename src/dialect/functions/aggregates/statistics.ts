import { castSql } from '../../sql-pieces.js';
import { approximate } from '../../types/convert-number.js';
import { INT8 } from '../../types/expression-type.js';
import { digitsOf } from '../../types/numeric-form.js';
import {
  aggregate,
  customAggregate,
  operand,
  type Built,
  type Call,
  type FunctionDefinition,
} from '../definition.js';
import { INTEGERS } from '../numbers/arithmetic.js';
import { MAX_UNIT_SCALE, formOf, inUnits } from '../numbers/numeric-arithmetic.js';

const SPREADS = {
  stddev: 'stddev_samp',
  stddev_samp: 'stddev_samp',
  stddev_pop: 'stddev_pop',
  variance: 'var_samp',
  var_samp: 'var_samp',
  var_pop: 'var_pop',
};

const PLAIN_REGRESSIONS = [
  'covar_pop',
  'covar_samp',
  'regr_avgx',
  'regr_avgy',
  'regr_sxx',
  'regr_sxy',
  'regr_syy',
];

/** Each is NULL, not DuckDB's NaN, where one of these sums of squares is zero. */
const QUOTIENTS = {
  corr: ['regr_sxx', 'regr_syy'],
  regr_slope: ['regr_sxx'],
  regr_intercept: ['regr_sxx'],
  regr_r2: ['regr_sxx'],
};

export const statistics: readonly FunctionDefinition[] = [
  ...Object.entries(SPREADS).flatMap(([name, native]) => [
    ...(['float8', 'float4'] as const).map((type) =>
      aggregate(name, [type], 'float8', (call, ...sql) =>
        ofFinite(call, sql, native.endsWith('pop') ? 1 : 2, (x) => call(native, x)),
      ),
    ),
    ...[...INTEGERS, 'numeric' as const].map((type) =>
      customAggregate(name, [type], (call) => exactSpread(native, call)),
    ),
  ]),
  ...PLAIN_REGRESSIONS.map((name) => aggregate(name, ['float8', 'float8'], 'float8')),
  aggregate('regr_count', ['float8', 'float8'], 'int8', (call, y, x) =>
    castSql(call('regr_count', y, x), INT8),
  ),
  ...Object.entries(QUOTIENTS).map(([name, divisors]) =>
    aggregate(name, ['float8', 'float8'], 'float8', (call, ...sql) =>
      ofFinite(call, sql, 1, (y, x) => {
        const isDefined = divisors.map((sum) => `${call(sum, y, x)} <> 0`).join(' AND ');
        return `CASE WHEN ${isDefined} THEN ${call(name, y, x)} END`;
      }),
    ),
  ),
];

function exactSpread(native: string, call: Call): Built {
  const value = operand(call, 0);
  const { scale } = digitsOf(formOf(value));
  const unit = scale > MAX_UNIT_SCALE ? 0 : scale;
  return approximate(
    `(${call.aggregate(native, inUnits(value, unit))} / 1e${native.startsWith('var') ? 2 * unit : unit})`,
  );
}

/** DuckDB fails on a NaN or an infinity among the values, where PostgreSQL gives NaN if it has `least` rows. */
function ofFinite(
  call: Call['aggregate'],
  values: readonly string[],
  least: number,
  render: (...sql: string[]) => string,
): string {
  const total = values.join(' + ');
  const finite = values.map((sql) => `CASE WHEN isfinite(${sql}) THEN ${sql} END`);
  const otherwise = `CASE WHEN ${call('count', total)} >= ${least} THEN CAST('NaN' AS DOUBLE) END`;
  return `(CASE WHEN ${call('bool_and', `isfinite(${total})`)} THEN ${render(...finite)} ELSE ${otherwise} END)`;
}
