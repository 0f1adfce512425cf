import type { BoolExpr, BooleanTest, NullTest } from 'libpg-query';
import { present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { condition } from '../types/coerce.js';
import { BOOL } from '../types/expression-type.js';
import { joinConditions, negate } from './comparison.js';
import { compileCondition, compileExpression } from './compile-expression.js';
import { fieldsOf } from './record.js';

/**
 * In a condition DuckDB, like PostgreSQL, skips an operand once the result is known. Elsewhere it computes them all, so one
 * that may fail is kept from those rows.
 */
export function compileLogic(
  { boolop, args = [] }: BoolExpr,
  context: Context,
  isCondition = false,
): Expression {
  const keyword = present(boolop).replace('_EXPR', '');
  const operator = keyword === 'OR' ? 'OR' : 'AND';
  const { volatileCalls } = context.compilation;
  const operands = args.map((arg) =>
    isCondition
      ? compileCondition(arg, context, keyword)
      : condition(compileExpression(arg, context), keyword),
  );
  const needsCare = !isCondition && context.compilation.volatileCalls === volatileCalls;
  const joined = needsCare ? inTurn(operator, operands) : joinConditions(operator, operands);
  return keyword === 'NOT' ? negate(joined) : joined;
}

function inTurn(operator: 'AND' | 'OR', operands: readonly string[]): Expression {
  const plain = joinConditions(operator, operands);
  if (!operands.slice(1).some((sql) => /error\(|sluice_input\(/.test(sql))) return plain;
  const decided = operands.map(
    (sql) => `WHEN ${operator === 'AND' ? 'NOT ' : ''}${sql} THEN ${operator === 'OR'}`,
  );
  return { sql: `(CASE ${decided.join(' ')} ELSE ${plain.sql} END)`, type: BOOL };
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
