import { SqlState } from '../../../errors/sql-state.js';
import { castSql, guarded } from '../../sql-pieces.js';
import { INT4 } from '../../types/expression-type.js';
import {
  aggregate,
  sameType,
  type Call,
  type FunctionDefinition,
  type ParameterType,
  type Returns,
} from '../definition.js';

export const windowFunctions: readonly FunctionDefinition[] = [
  ...['row_number', 'rank', 'dense_rank'].map((name) => windowed(name, [], 'int8')),
  ...['percent_rank', 'cume_dist'].map((name) => windowed(name, [], 'float8')),
  ...['first_value', 'last_value'].map((name) => windowed(name, ['anyelement'], sameType)),
  ...['lag', 'lead'].flatMap((name) => [
    windowed(name, ['anyelement'], sameType),
    windowed(name, ['anyelement', 'int4'], sameType),
    windowed(name, ['anyelement', 'int4', 'anyelement'], sameType),
  ]),
  windowed('ntile', ['int4'], 'int4', (call, count) =>
    castSql(call('ntile', positive(count, 'ntile', SqlState.invalidArgumentForNtile)), INT4),
  ),
  windowed('nth_value', ['anyelement', 'int4'], sameType, (call, value, position) =>
    call('nth_value', value, positive(position, 'nth_value', SqlState.invalidArgumentForNthValue)),
  ),
];

function windowed(
  name: string,
  parameters: readonly ParameterType[],
  returns: Returns,
  render?: (call: Call['aggregate'], ...sql: string[]) => string,
): FunctionDefinition {
  return aggregate(name, parameters, returns, render, 'window');
}

function positive(sql: string, name: string, code: string): string {
  return guarded(sql, [`${sql} <= 0`, code, `argument of ${name} must be greater than zero`]);
}
