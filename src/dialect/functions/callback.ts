import type { ScalarFunction, ScalarValue } from '../../duckdb-sql/scalar-function.js';
import { castSql } from '../sql-pieces.js';
import { literal } from '../types/literal.js';
import { concreteType, custom, type ConcreteType, type FunctionDefinition } from './definition.js';

/**
 * A function of texts that is written in JavaScript. Of constants it is computed at once, and is itself a constant.
 * `viaEngine` may give SQL that spares most rows the call.
 */
export function callback(
  name: string,
  parameters: readonly 'text'[],
  returns: ConcreteType,
  { name: engineName, compute }: ScalarFunction,
  viaEngine: (call: string, ...sql: string[]) => string = (call) => call,
): FunctionDefinition {
  const type = concreteType(returns);
  return custom(name, parameters, ({ args, sql, session }) => {
    const constants = args.map(({ constant }) => constant);
    if (constants.includes(null)) return literal(null, type, session);
    if (constants.includes(undefined))
      return { sql: castSql(viaEngine(`${engineName}(${sql.join(', ')})`, ...sql), type), type };
    const value = (compute as (...values: unknown[]) => ScalarValue | null)(...constants);
    return literal(value === null ? null : String(value), type, session);
  });
}
