import type { A_Expr, Node } from 'libpg-query';
import { bodyOf, itemsOf, namesOf, present } from '../ast.js';
import type { Compilation, Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { applyOperator } from '../functions/apply.js';
import { usingOnce } from '../sql-pieces.js';
import { cast } from '../types/coerce.js';
import { isInteger } from '../types/coercibility.js';
import { commonType } from '../types/common-type.js';
import { convert } from '../types/convert.js';
import { BOOL, NUMERIC } from '../types/expression-type.js';
import {
  compare,
  compareRows,
  comparedType,
  isAmong,
  isComparison,
  joinConditions,
  negate,
} from './comparison.js';
import { compileAll, compileExpression } from './compile-expression.js';
import { compileQuantified } from './quantified.js';
import { compileRowFields } from './record.js';
import { compileRowValues } from './subquery.js';
import { withoutPathCast } from './type-cast.js';

export function compileOperator(node: A_Expr, context: Context): Expression {
  const symbol = namesOf(node.name).at(-1) ?? '';
  const { lexpr, rexpr } = node;
  switch (present(node.kind)) {
    case 'AEXPR_OP':
    case 'AEXPR_LIKE':
    case 'AEXPR_ILIKE':
    case 'AEXPR_SIMILAR':
      if (isComparison(symbol)) return compileComparison(symbol, lexpr, rexpr, context);
      return applyOperator(
        symbol,
        compileAll(
          [
            lexpr ?? [],
            rexpr && ['@?', '@@'].includes(symbol) ? withoutPathCast(rexpr) : (rexpr ?? []),
          ].flat(),
          context,
        ),
        context.compilation,
      );
    case 'AEXPR_DISTINCT':
      return compileComparison('IS DISTINCT FROM', lexpr, rexpr, context);
    case 'AEXPR_NOT_DISTINCT':
      return compileComparison('IS NOT DISTINCT FROM', lexpr, rexpr, context);
    case 'AEXPR_OP_ANY':
      return compileQuantified(symbol, 'ANY', node, context);
    case 'AEXPR_OP_ALL':
      return compileQuantified(symbol, 'ALL', node, context);
    case 'AEXPR_NULLIF':
      return compileNullIf(node, context);
    case 'AEXPR_IN':
      return symbol === '=' ? compileIn(node, context) : negate(compileIn(node, context));
    case 'AEXPR_BETWEEN':
      return compileBetween(node, context, false);
    case 'AEXPR_NOT_BETWEEN':
      return negate(compileBetween(node, context, false));
    case 'AEXPR_BETWEEN_SYM':
      return compileBetween(node, context, true);
    case 'AEXPR_NOT_BETWEEN_SYM':
      return negate(compileBetween(node, context, true));
  }
}

export function applyBinary(
  symbol: string,
  left: Expression,
  right: Expression,
  compilation: Compilation,
): Expression {
  return isComparison(symbol)
    ? compare(symbol, left, right)
    : applyOperator(symbol, [left, right], compilation);
}

function compileComparison(
  symbol: string,
  left: Node | undefined,
  right: Node | undefined,
  context: Context,
): Expression {
  const leftRow = bodyOf(left, 'RowExpr');
  const rightValues = leftRow && compileRowValues(right, context);
  if (rightValues) return compareRows(symbol, compileRowFields(leftRow, context), rightValues);
  return compare(symbol, compileExpression(left, context), compileExpression(right, context));
}

function compileIn({ lexpr, rexpr }: A_Expr, context: Context): Expression {
  const items = itemsOf(rexpr);
  if (bodyOf(lexpr, 'RowExpr'))
    return joinConditions(
      'OR',
      items.map((item) => compileComparison('=', lexpr, item, context).sql),
    );
  const [value, given] = [compileExpression(lexpr, context), compileAll(items, context)];
  // PostgreSQL first brings a list of several constants to the type that it has in common with the value.
  const isList = given.length > 1 && given.every(({ constant }) => constant !== undefined);
  const isReal = isList && commonType([value, ...given])?.kind === 'float4';
  return isAmong(value, isReal ? given.map((item) => convert(item, { kind: 'float4' })) : given);
}

function compileBetween({ lexpr, rexpr }: A_Expr, context: Context, symmetric: boolean): Expression {
  const [low, high] = itemsOf(rexpr);
  const between = (from: Node | undefined, to: Node | undefined): string =>
    joinConditions('AND', [
      compileComparison('>=', lexpr, from, context).sql,
      compileComparison('<=', lexpr, to, context).sql,
    ]).sql;
  return {
    sql: symmetric ? `(${between(low, high)} OR ${between(high, low)})` : between(low, high),
    type: BOOL,
  };
}

function compileNullIf({ lexpr, rexpr }: A_Expr, context: Context): Expression {
  const [left, right] = [compileExpression(lexpr, context), compileExpression(rexpr, context)];
  const type = comparedType('=', [left, right]);
  // The result is the first operand as `=` takes it, and `=` takes these as they are.
  const isAsGiven =
    [left.type, type].every(isInteger) || ['float4', 'date', 'timestamp'].includes(left.type.kind);
  const value = isAsGiven ? left : cast(left, type.kind === 'numeric' ? NUMERIC : type);
  const sql = usingOnce([value, right], ([a = '', b = '']) => {
    const isEqual = compare(
      '=',
      { ...value, sql: a, volatile: false },
      right.resolve ? right : { ...right, sql: b, volatile: false },
    );
    return `(CASE WHEN ${isEqual.sql} THEN NULL ELSE ${a} END)`;
  });
  return { sql, type: value.type };
}
