import { MAX_PRECISION } from '../../../duckdb-sql/storage-type.js';
import { unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { namesColumn } from '../../compilation.js';
import type { Expression } from '../../expression.js';
import { castSql, guarded, struct } from '../../sql-pieces.js';
import { rectangular } from '../../types/array-shape.js';
import { approximate, unrounded } from '../../types/convert-number.js';
import { INT8, TEXT, arrayOf } from '../../types/expression-type.js';
import { APPROXIMATE, exactForm } from '../../types/numeric-form.js';
import { sortKey } from '../../types/sort-key.js';
import {
  aggregate,
  customAggregate,
  operand,
  sameType,
  type Built,
  type Call,
  type FunctionDefinition,
  type ParameterType,
} from '../definition.js';
import { INTEGERS, NUMBERS } from '../numbers/arithmetic.js';
import { formOf } from '../numbers/numeric-arithmetic.js';

// prettier-ignore
const ORDERED_TYPES: readonly ParameterType[] = [
  'text', ...NUMBERS, 'bpchar', 'bytea', 'date', 'time', 'timetz', 'timestamp', 'timestamptz', 'interval', 'anyarray',
];

export const aggregates: readonly FunctionDefinition[] = [
  aggregate('count', [], 'int8', (call) => call('count', '*')),
  aggregate('count', ['any'], 'int8'),
  ...['min', 'max'].flatMap((name) =>
    ORDERED_TYPES.map((type) => customAggregate(name, [type], (call) => extreme(name, call))),
  ),
  aggregate('any_value', ['anyelement'], sameType),

  ...(['int2', 'int4'] as const).map((type) =>
    aggregate('sum', [type], 'int8', (call, x) => castSql(call('sum', x), INT8)),
  ),
  aggregate(
    'sum',
    ['int8'],
    () => exactForm(MAX_PRECISION, 0),
    (call, x) => `CAST(${call('sum', x)} AS DECIMAL(38,0))`,
  ),
  aggregate('sum', ['float4'], 'float4', (call, x) => `CAST(${call('sum', x)} AS FLOAT)`),
  aggregate('sum', ['float8'], 'float8'),
  customAggregate('sum', ['numeric'], sumOfNumerics),
  customAggregate('sum', ['interval'], sumOfIntervals),

  ...INTEGERS.map((type) => aggregate('avg', [type], () => APPROXIMATE)),
  ...(['float4', 'float8'] as const).map((type) => aggregate('avg', [type], 'float8')),
  customAggregate('avg', ['numeric'], (call) => {
    const value = operand(call, 0);
    return approximate(
      formOf(value).approximate ? call.aggregate('favg', unrounded(value)) : call.aggregate('avg', value.sql),
    );
  }),
  customAggregate('avg', ['interval'], (call) =>
    call.apply('/', sumOfIntervals(call), {
      sql: `nullif(${call.aggregate('count', ...call.sql)}, 0)`,
      type: INT8,
    }),
  ),

  ...['bool_and', 'every'].map((name) => aggregate(name, ['bool'], 'bool', (call, x) => call('bool_and', x))),
  aggregate('bool_or', ['bool'], 'bool'),
  ...['bit_and', 'bit_or', 'bit_xor'].flatMap((name) =>
    INTEGERS.map((type) => aggregate(name, [type], type)),
  ),

  customAggregate('string_agg', ['text', 'text'], (call) => ({
    sql: joinTexts(call, operand(call, 0).sql, operand(call, 1)),
    type: TEXT,
  })),
  aggregate(
    'string_agg',
    ['bytea', 'bytea'],
    'bytea',
    (call, x, separator) => `unhex(${joinSeparated(call, `hex(${x})`, `hex(${separator})`)})`,
  ),
  customAggregate('array_agg', ['anyelement'], collectArray),
];

function extreme(name: string, call: Call): Built {
  const value = operand(call, 0);
  const key = sortKey(value);
  return {
    sql: key === value.sql ? call.aggregate(name, key) : call.aggregate(`arg_${name}`, value.sql, key),
    type: value.type,
  };
}

function sumOfNumerics(call: Call): Built {
  const value = operand(call, 0);
  const form = formOf(value);
  if (form.approximate) return approximate(call.aggregate('fsum', unrounded(value)));
  const type =
    form.scale === undefined ? form : { ...exactForm(MAX_PRECISION, form.scale), trimmed: form.trimmed };
  return { sql: call.aggregate('sum', value.sql), type };
}

/** Months, days and time are added up apart, as PostgreSQL keeps them apart. */
function sumOfIntervals({ aggregate: call, isDistinct, sql: [x] }: Call): Expression {
  if (isDistinct) throw unsupported('a sum or average of DISTINCT intervals');
  const sums = [`pg.interval_months(${x})`, `day(${x})`, `pg.interval_micros(${x})`].map((part) =>
    call('sum', part),
  );
  return { sql: `pg.interval_of(${sums.join(', ')})`, type: { kind: 'interval' } };
}

/** DuckDB's separator must be a constant. */
function joinTexts({ aggregate: call }: Call, text: string, { sql, volatile }: Expression): string {
  return namesColumn(sql) || volatile
    ? joinSeparated(call, text, sql)
    : call('string_agg', text, `coalesce(${sql}, '')`);
}

/** Each text comes after its own separator, but for the first. */
function joinSeparated(call: Call['aggregate'], text: string, separator: string): string {
  const pairs = `list_filter(${call('list', struct([text, `coalesce(${separator}, '')`]))}, lambda pair: pair.c0 IS NOT NULL)`;
  const pieces = `list_transform(${pairs}, lambda pair, place: CASE WHEN place > 1 THEN pair.c1 ELSE '' END || pair.c0)`;
  return `list_aggregate(${pieces}, 'string_agg', '')`;
}

function collectArray(call: Call): Built {
  const { sql, type } = operand(call, 0);
  const list = call.aggregate('list', sql);
  if (type.kind !== 'array') return { sql: list, type: arrayOf(type) };
  const checked = guarded(
    list,
    [
      `list_position(${list}, NULL) IS NOT NULL`,
      SqlState.nullValueNotAllowed,
      'cannot accumulate null arrays',
    ],
    [`len(${list}[1]) = 0`, SqlState.arraySubscriptError, 'cannot accumulate empty arrays'],
  );
  return rectangular({ sql: checked, type: arrayOf(type) });
}
