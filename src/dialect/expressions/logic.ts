import type { BoolExpr, BooleanTest, NullTest } from 'libpg-query';
import { present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { BOOL } from '../types/expression-type.js';
import { joinConditions, negate } from './comparison.js';
import { compileCondition, compileExpression } from './compile-expression.js';
import { fieldsOf } from './record.js';

export function compileLogic({ boolop, args = [] }: BoolExpr, context: Context): Expression {
  const keyword = present(boolop).replace('_EXPR', '');
  const joined = joinConditions(
    keyword === 'OR' ? 'OR' : 'AND',
    args.map((arg) => compileCondition(arg, context, keyword)),
  );
  return keyword === 'NOT' ? negate(joined) : joined;
}

/** A row is NULL if all its fields are, and NOT NULL if none is. */
export function compileNullTest({ arg, nulltesttype }: NullTest, context: Context): Expression {
  const value = compileExpression(arg, context);
  const tested = fieldsOf(value)?.map((field) => field.value) ?? [value];
  return joinConditions(
    'AND',
    tested.map(({ sql }) => `${sql} ${present(nulltesttype).replaceAll('_', ' ')}`),
  );
}

export function compileBooleanTest({ arg, booltesttype }: BooleanTest, context: Context): Expression {
  const test = present(booltesttype).replaceAll('_', ' ');
  return { sql: `(${compileCondition(arg, context, test)} ${test.replace('UNKNOWN', 'NULL')})`, type: BOOL };
}
