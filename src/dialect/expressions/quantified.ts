import type { A_Expr } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { mapList, usingOnce } from '../sql-pieces.js';
import { flattened } from '../types/array-shape.js';
import { condition, settle } from '../types/coerce.js';
import { categoryOf } from '../types/coercibility.js';
import { BOOL, TEXT, arrayOf, baseType, engineType } from '../types/expression-type.js';
import { knownItems } from '../types/literal.js';
import { equalityKey } from '../types/sort-key.js';
import { isAmong, joinConditions, negate } from './comparison.js';
import { compileExpression } from './compile-expression.js';
import { applyBinary } from './operator.js';
import { compileSubquery } from './subquery.js';

/** `value op ANY (array)` and `ALL`. Where the items are known, they are spelled out, so that they reach a source. */
export function compileQuantified(
  symbol: string,
  quantifier: 'ANY' | 'ALL',
  { lexpr, rexpr, name }: A_Expr,
  context: Context,
): Expression {
  const { compilation } = context;
  const link = bodyOf(rexpr, 'SubLink');
  if (link?.subLinkType === 'ARRAY_SUBLINK' && !bodyOf(lexpr, 'RowExpr'))
    return compileSubquery(
      { ...link, subLinkType: `${quantifier}_SUBLINK`, testexpr: lexpr, operName: name },
      context,
    );

  const given = compileExpression(lexpr, context);
  const right = compileExpression(rexpr, context);
  const array = right.resolve?.(arrayOf(given.type.kind === 'varchar' ? TEXT : settle(given).type)) ?? right;
  if (array.type.kind !== 'array')
    throw new SluiceError(SqlState.wrongObjectType, 'op ANY/ALL (array) requires array on right side');
  const element = baseType(array.type);
  const value = given.resolve?.(element) ?? given;
  const test = (left: Expression, item: Expression): string =>
    condition(applyBinary(symbol, left, item, compilation), quantifier);
  const isAny = quantifier === 'ANY';
  const isMembership = symbol === (isAny ? '=' : '<>');

  const items = knownItems(array, compilation.environment.session);
  if (items && isMembership) return isAny ? isAmong(value, items) : negate(isAmong(value, items));
  if (items && !value.volatile)
    return joinConditions(
      isAny ? 'OR' : 'AND',
      items.map((item) => test(value, item)),
    );

  const isPlain =
    engineType(value.type) === engineType(element) &&
    categoryOf(value.type.kind) === categoryOf(element.kind) &&
    equalityKey(value) === value.sql;
  const sql = usingOnce([value, array], ([left = '', nested = '']) => {
    const list = flattened(nested, array.type);
    if (isMembership && isPlain) return `(${isAny ? '' : 'NOT '}${listContains(list, left)})`;
    const results = mapList(list, (item) =>
      test({ sql: left, type: value.type }, { sql: item, type: element }),
    );
    return `pg.quantify(${results}, ${isAny})`;
  });
  return { sql, type: BOOL };
}

/** With a list that DuckDB can fold, only the first branch is left, and that reaches a source. */
function listContains(list: string, value: string): string {
  const contains = `list_contains(${list}, ${value})`;
  return `CASE WHEN len(${list}) > 0 AND list_position(${list}, NULL) IS NULL THEN ${contains}
    WHEN len(${list}) = 0 THEN false WHEN ${contains} THEN true END`;
}
