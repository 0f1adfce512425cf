import { SqlState } from '../../../errors/sql-state.js';
import type { Expression } from '../../expression.js';
import { castSql, guarded, mapList } from '../../sql-pieces.js';
import { flattened } from '../../types/array-shape.js';
import { INT4, INT8, arrayOf, baseType } from '../../types/expression-type.js';
import { operand, setReturning, type Built, type Call, type FunctionDefinition } from '../definition.js';

export const setFunctions: readonly FunctionDefinition[] = [
  setReturning('unnest', ['anyarray'], (call) => {
    const { sql, type } = operand(call, 0);
    return { sql: flattened(sql, type), type: baseType(type) };
  }),
  ...(['int4', 'int8'] as const).map((kind) =>
    setReturning(
      'generate_series',
      [kind, kind, kind],
      (call) => {
        const series = `generate_series(${call.sql[0]}, ${call.sql[1]}, ${stepOf(call)})`;
        // DuckDB's table function takes no subquery beside other arguments.
        const relation = series.includes('SELECT ')
          ? undefined
          : `(SELECT ${castSql('n', { kind })} FROM ${series} AS s(n))`;
        return { sql: castSql(series, arrayOf({ kind })), type: { kind }, relation };
      },
      { defaults: ['1'] },
    ),
  ),
  setReturning('generate_series', ['numeric', 'numeric', 'numeric'], numericSeries, { defaults: ['1'] }),
];

function stepOf(call: Call): string {
  const { sql, constant } = operand(call, 2);
  return Number(constant)
    ? sql
    : guarded(sql, [`${sql} = 0`, SqlState.invalidParameterValue, 'step size cannot equal zero']);
}

function numericSeries(call: Call): Built {
  const { apply } = call;
  const [start, stop, step] = [operand(call, 0), operand(call, 1), operand(call, 2)];
  const steps = apply('floor', apply('/', apply('-', stop, start), { sql: stepOf(call), type: step.type }));
  const nth = (index: string): Expression =>
    apply('+', start, apply('*', { sql: castSql(index, INT4), type: INT4 }, step));
  return {
    sql: mapList(`generate_series(0, ${castSql(steps.sql, INT8)})`, (index) => nth(index).sql),
    type: nth('0').type,
  };
}
