import { quoteText } from '../../duckdb-sql/quote.js';
import { castSql } from '../sql-pieces.js';
import { INT4, describeType } from '../types/expression-type.js';
import { custom, operand, scalar, type FunctionDefinition } from './definition.js';

const REGTYPE = { kind: 'text', oid: 2206 } as const;
const VOID = { kind: 'text', oid: 2278 } as const;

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
  scalar(
    'pg_sleep',
    ['float8'],
    () => VOID,
    (seconds) =>
      `(CASE WHEN ${seconds} IS NOT NULL AND sleep_ms(CAST(${seconds} * 1000 AS BIGINT)) IS NULL THEN '' END)`,
    { volatile: true },
  ),
  custom('pg_typeof', ['any'], (call) => {
    const { sql, type, untyped } = operand(call, 0);
    const name = quoteText(untyped ? 'unknown' : describeType(type));
    // The argument stays in the SQL, since an aggregate in it decides how many rows there are.
    return { sql: `(CASE WHEN ${sql} IS NULL THEN ${name} ELSE ${name} END)`, type: REGTYPE };
  }),
];
