import { castSql } from '../../sql-pieces.js';
import { dimensionsOf, flattened, lengthsOf } from '../../types/array-shape.js';
import { INT4, TEXT, arrayOf } from '../../types/expression-type.js';
import { custom, operand, setReturning, type Call, type FunctionDefinition } from '../definition.js';

/** Every array's subscripts start at 1, and an empty array has no dimensions. */
export const arrayDimensions: readonly FunctionDefinition[] = [
  ...['array_length', 'array_upper'].map((name) =>
    custom(name, ['anyarray', 'int4'], (call) => ({ sql: lengthAlong(call), type: INT4 })),
  ),
  custom('array_lower', ['anyarray', 'int4'], (call) => ({
    sql: `(CASE WHEN ${lengthAlong(call)} > 0 THEN 1 END)`,
    type: INT4,
  })),
  custom('array_ndims', ['anyarray'], (call) => {
    const { sql, type } = operand(call, 0);
    return { sql: `(CASE WHEN len(${sql}) > 0 THEN ${dimensionsOf(type)} END)`, type: INT4 };
  }),
  custom('array_dims', ['anyarray'], (call) => {
    const bounds = lengthsOf(operand(call, 0)).map((length) => `'[1:' || nullif(${length}, 0) || ']'`);
    return { sql: `(${bounds.join(' || ')})`, type: TEXT };
  }),
  custom('cardinality', ['anyarray'], (call) => {
    const { sql, type } = operand(call, 0);
    return { sql: castSql(`len(${flattened(sql, type)})`, INT4), type: INT4 };
  }),
  setReturning(
    'generate_subscripts',
    ['anyarray', 'int4', 'bool'],
    (call) => {
      const [length, isReversed] = [lengthAlong(call), call.sql[2]];
      const series = `CASE ${isReversed} WHEN true THEN generate_series(${length}, 1, -1) WHEN false THEN generate_series(1, ${length}) END`;
      return { sql: castSql(series, arrayOf(INT4)), type: INT4 };
    },
    { defaults: ['false'] },
  ),
];

function lengthAlong(call: Call): string {
  const lengths = lengthsOf(operand(call, 0)).map((length, index) => `WHEN ${index + 1} THEN ${length}`);
  return castSql(`nullif(CASE ${call.sql[1]} ${lengths.join(' ')} END, 0)`, INT4);
}
