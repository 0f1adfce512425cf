import type { SQLValueFunction, SQLValueFunctionOp } from 'libpg-query';
import type { PlainKind } from '../../types/sql-type.js';
import { present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { applyFunction } from '../functions/apply.js';
import { cast } from '../types/coerce.js';
import { timeType, withinLimits } from '../types/time-limits.js';

/** Each keyword's function, and the type that its result is cast to. */
const VALUES: Record<SQLValueFunctionOp, readonly [name: string, kind: PlainKind]> = {
  SVFOP_CURRENT_DATE: ['now', 'date'],
  SVFOP_CURRENT_TIME: ['now', 'timetz'],
  SVFOP_CURRENT_TIME_N: ['now', 'timetz'],
  SVFOP_CURRENT_TIMESTAMP: ['now', 'timestamptz'],
  SVFOP_CURRENT_TIMESTAMP_N: ['now', 'timestamptz'],
  SVFOP_LOCALTIME: ['now', 'time'],
  SVFOP_LOCALTIME_N: ['now', 'time'],
  SVFOP_LOCALTIMESTAMP: ['now', 'timestamp'],
  SVFOP_LOCALTIMESTAMP_N: ['now', 'timestamp'],
  SVFOP_CURRENT_ROLE: ['current_user', 'text'],
  SVFOP_CURRENT_USER: ['current_user', 'text'],
  SVFOP_USER: ['current_user', 'text'],
  SVFOP_SESSION_USER: ['session_user', 'text'],
  SVFOP_CURRENT_CATALOG: ['current_database', 'text'],
  SVFOP_CURRENT_SCHEMA: ['current_schema', 'text'],
};

export function compileSessionValue(
  { op, typmod = 0 }: SQLValueFunction,
  { compilation }: Context,
): Expression {
  const [name, kind] = VALUES[present(op)];
  return withinLimits(
    applyFunction(name, [], compilation),
    typmod < 0 ? { kind } : timeType(kind, [typmod]),
    cast,
  );
}
