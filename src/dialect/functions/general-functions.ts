import { quoteText } from '../../duckdb-sql/quote.js';
import { castSql } from '../sql-pieces.js';
import { INT4, REGTYPE, describeType } from '../types/expression-type.js';
import { custom, operand, scalar, type FunctionDefinition } from './definition.js';

export const generalFunctions: readonly FunctionDefinition[] = [
  ...Object.entries({ num_nulls: 'IS NULL', num_nonnulls: 'IS NOT NULL' }).map(([name, test]) =>
    scalar(
      name,
      ['any'],
      'int4',
      (...values) => `(${values.map((sql) => castSql(`${sql} ${test}`, INT4)).join(' + ')})`,
      {
        variadic: true,
      },
    ),
  ),
  ...Object.entries({ gen_random_uuid: 'uuidv4', uuidv4: 'uuidv4', uuidv7: 'uuidv7' }).map(([name, native]) =>
    scalar(name, [], 'uuid', () => `${native}()`, { volatile: true }),
  ),
  custom('pg_typeof', ['any'], (call) => {
    const { sql, type, untyped } = operand(call, 0);
    const name = quoteText(untyped ? 'unknown' : describeType(type));
    // The argument stays in the SQL, since an aggregate in it decides how many rows there are.
    return { sql: `(CASE WHEN ${sql} IS NULL THEN ${name} ELSE ${name} END)`, type: REGTYPE };
  }),
];
