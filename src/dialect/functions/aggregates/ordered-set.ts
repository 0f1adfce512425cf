import { unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { namesColumn } from '../../compilation.js';
import type { Expression } from '../../expression.js';
import { castSql, guarded } from '../../sql-pieces.js';
import { dimensionsOf } from '../../types/array-shape.js';
import { FLOAT8, INT8, arrayOf } from '../../types/expression-type.js';
import { knownItems } from '../../types/literal.js';
import { sortKey } from '../../types/sort-key.js';
import {
  aggregate,
  concreteType,
  customAggregate,
  operand,
  sameType,
  type Built,
  type Call,
  type ConcreteType,
  type FunctionDefinition,
} from '../definition.js';

/** Each from the counts of the rows before the given value, of those up to it, and of all. */
const HYPOTHETICAL: Record<
  string,
  readonly [ConcreteType, (before: string, upTo: string, all: string) => string]
> = {
  rank: ['int8', (before) => `(${before} + 1)`],
  percent_rank: ['float8', (before, _, all) => `(${before} / greatest(${all}, 1))`],
  cume_dist: ['float8', (_, upTo, all) => `((${upTo} + 1) / (${all} + 1))`],
};

export const orderedSetAggregates: readonly FunctionDefinition[] = [
  aggregate('mode', ['anyelement'], sameType, undefined, 'ordered-set'),
  ...(['float8', 'float8[]'] as const).flatMap((fraction) => [
    ...(['float8', 'interval'] as const).map((type) =>
      customAggregate(
        'percentile_cont',
        [fraction, type],
        (call) => percentiles(call, interpolated),
        'ordered-set',
      ),
    ),
    customAggregate(
      'percentile_disc',
      [fraction, 'anyelement'],
      (call) => percentiles(call, picked),
      'ordered-set',
    ),
  ]),
  ...Object.entries(HYPOTHETICAL).map(([name, [type, render]]) =>
    customAggregate(
      name,
      ['anyelement', 'anyelement'],
      (call) => {
        const count = (test: string): string => call.aggregate('count', `CASE WHEN ${test} THEN 1 END`);
        const [given, value] = [operand(call, 0), operand(call, 1)];
        const sql = render(
          count(precedes(value, given, call)),
          count(`NOT ${precedes(given, value, call)}`),
          count('true'),
        );
        return { sql, type: concreteType(type) };
      },
      'ordered-set',
    ),
  ),
  customAggregate(
    'dense_rank',
    ['anyelement', 'anyelement'],
    (call) => {
      const value = operand(call, 1);
      const earlier = `CASE WHEN ${precedes(value, operand(call, 0), call)} THEN [${value.sql}] END`;
      return {
        sql: `(CAST(coalesce(list_unique(${call.aggregate('list', earlier)}), 0) AS BIGINT) + 1)`,
        type: INT8,
      };
    },
    'ordered-set',
  ),
];

function precedes(a: Expression, b: Expression, { direction = '' }: Call): string {
  const [first, second] = direction.endsWith('FIRST') ? [a, b] : [b, a];
  const order = `${sortKey(a)} ${direction.startsWith('DESC') ? '>' : '<'} ${sortKey(b)}`;
  return `coalesce(${order}, ${first.sql} IS NULL AND ${second.sql} IS NOT NULL)`;
}

type Percentile = (call: Call, fraction: string) => string;

function percentiles(call: Call, percentile: Percentile): Built {
  const [fractions, { type }] = [operand(call, 0), operand(call, 1)];
  const checked = (fraction: string): string =>
    guarded(percentile(call, fraction), [
      `${fraction} NOT BETWEEN 0 AND 1`,
      SqlState.numericValueOutOfRange,
      'percentile value is not between 0 and 1',
    ]);
  if (fractions.type.kind !== 'array') return { sql: checked(fractions.sql), type };
  const items = knownItems(fractions, call.session);
  if (!items || dimensionsOf(fractions.type) > 1)
    throw unsupported('an array of percentiles that is not written out');
  const list = castSql(`[${items.map(({ sql }) => checked(sql)).join(', ')}]`, arrayOf(type));
  return {
    sql: `(CASE WHEN ${call.aggregate('count', operand(call, 1).sql)} > 0 THEN ${list} END)`,
    type: arrayOf(type),
  };
}

function interpolated(call: Call, fraction: string): string {
  const value = operand(call, 1);
  if (value.type.kind === 'float8' && !namesColumn(fraction)) return withoutSorting(call, fraction);
  const position = `${fraction} * (${call.aggregate('count', value.sql)} - 1)`;
  const at = (round: string): Expression => ({
    sql: nth(call, `${round}(${position}) + 1`),
    type: value.type,
  });
  const share = { sql: `(${position} - floor(${position}))`, type: FLOAT8 };
  return call.apply('+', at('floor'), call.apply('*', call.apply('-', at('ceil'), at('floor')), share)).sql;
}

function picked(call: Call, fraction: string): string {
  const position = `${fraction} * ${call.aggregate('count', operand(call, 1).sql)}`;
  return nth(call, `CASE WHEN ${position} = 0 THEN 1 ELSE ceil(${position}) END`);
}

/** DuckDB finds it without sorting, but only for a fraction that is constant and in range. */
function withoutSorting(call: Call, fraction: string): string {
  const ascending = call.direction?.startsWith('DESC') ? `1 - ${fraction}` : fraction;
  const result = call.aggregate('quantile_cont', operand(call, 1).sql, `least(greatest(${ascending}, 0), 1)`);
  return `(CASE WHEN ${fraction} IS NOT NULL THEN ${result} END)`;
}

/** Of the values that are not NULL, in their order. */
function nth(call: Call, position: string): string {
  const values = `list_filter(${call.aggregate('list', operand(call, 1).sql)}, lambda item: item IS NOT NULL)`;
  return `list_extract(${values}, CAST(${position} AS BIGINT))`;
}
