import { MAX_PRECISION } from '../../../duckdb-sql/storage-type.js';
import { arrayOf, type ExpressionType } from '../../types/expression-type.js';
import { APPROXIMATE, exactForm } from '../../types/numeric-form.js';
import { aggregate, sameType, type FunctionDefinition } from '../definition.js';

export const aggregates: readonly FunctionDefinition[] = [
  aggregate('count', [], 'int8', (call) => call('count', '*')),
  aggregate('count', ['any'], 'int8'),
  ...['min', 'max'].map((name) => aggregate(name, ['anyelement'], sameType)),
  ...(['int2', 'int4'] as const).map((type) =>
    aggregate('sum', [type], 'int8', (call, x) => `CAST(${call('sum', x)} AS BIGINT)`),
  ),
  aggregate(
    'sum',
    ['int8'],
    () => exactForm(MAX_PRECISION, 0),
    (call, x) => `CAST(${call('sum', x)} AS DECIMAL(38,0))`,
  ),
  aggregate('sum', ['numeric'], sumForm),
  aggregate('sum', ['float8'], 'float8'),
  ...(['int2', 'int4', 'int8', 'numeric'] as const).map((type) =>
    aggregate('avg', [type], () => APPROXIMATE),
  ),
  aggregate('avg', ['float8'], 'float8'),
  aggregate('bool_and', ['bool'], 'bool'),
  aggregate('bool_or', ['bool'], 'bool'),
  aggregate('string_agg', ['text', 'text'], 'text'),
  aggregate('array_agg', ['anyelement'], arrayOf),
];

function sumForm(type: ExpressionType): ExpressionType {
  return type.kind === 'numeric' && type.scale !== undefined ? exactForm(MAX_PRECISION, type.scale) : type;
}
