import type { Node } from 'libpg-query';
import { unsupported } from '../../errors/sluice-error.js';
import { bodyOf, handlerFor, kindOf, present, type Handlers } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { condition } from '../types/coerce.js';
import { INT4 } from '../types/expression-type.js';
import { compileArray } from './array.js';
import { compileColumnReference } from './column-reference.js';
import { compileCase, compileCoalesce, compileMinMax } from './conditional.js';
import { compileConstant } from './constant.js';
import { compileFunctionCall } from './function-call.js';
import { compileIndirection } from './indirection.js';
import { compileBooleanTest, compileLogic, compileNullTest } from './logic.js';
import { compileOperator } from './operator.js';
import { compileRow } from './record.js';
import { compileSessionValue } from './session-value.js';
import { compileSubquery } from './subquery.js';
import { compileCollate, compileTypeCast } from './type-cast.js';

/** What is not listed here cannot reach DuckDB. */
const EXPRESSIONS: Handlers<Context, Expression> = {
  A_ArrayExpr: compileArray,
  A_Const: compileConstant,
  A_Expr: compileOperator,
  A_Indirection: compileIndirection,
  BoolExpr: compileLogic,
  BooleanTest: compileBooleanTest,
  CaseExpr: compileCase,
  CoalesceExpr: compileCoalesce,
  CollateClause: compileCollate,
  ColumnRef: compileColumnReference,
  FuncCall: compileFunctionCall,
  GroupingFunc: ({ args }, context) => ({
    sql: `CAST(grouping(${compileAll(args, context)
      .map(({ sql }) => sql)
      .join(', ')}) AS INTEGER)`,
    type: INT4,
  }),
  MinMaxExpr: compileMinMax,
  NullTest: compileNullTest,
  ParamRef: ({ number = 0 }, { compilation }) =>
    compilation.parameters.reference(number, compilation.environment.session),
  RowExpr: compileRow,
  SQLValueFunction: compileSessionValue,
  SubLink: compileSubquery,
  TypeCast: compileTypeCast,
};

export function compileExpression(node: Node | undefined, context: Context): Expression {
  const { compilation } = context;
  const known = present(node);
  const { location } = Object.values(known)[0] as { location?: number };
  return compilation.at(location, () => {
    const compile = handlerFor(EXPRESSIONS, known);
    if (!compile) throw unsupported(`the expression ${kindOf(known)}`);
    const volatileCalls = compilation.volatileCalls;
    const expression = compile(context);
    if (compilation.volatileCalls > volatileCalls) return { ...expression, volatile: true, parts: undefined };
    // DuckDB must find a group's key in one piece, and a subquery must not be repeated.
    const staysWhole =
      expression.parts &&
      (context.scope.groupKeys?.has(expression.sql) || expression.sql.includes('SELECT '));
    return staysWhole ? { ...expression, parts: undefined } : expression;
  });
}

export function compileAll(nodes: readonly Node[] | undefined, context: Context): Expression[] {
  return (nodes ?? []).map((node) => compileExpression(node, context));
}

export function compileCondition(node: Node | undefined, context: Context, construct: string): string {
  const logic = bodyOf(node, 'BoolExpr');
  return logic
    ? compileLogic(logic, context, true).sql
    : condition(compileExpression(node, context), construct);
}
