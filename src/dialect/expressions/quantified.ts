import type { A_Expr } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { mapList, usingOnce } from '../sql-pieces.js';
import { condition, settle } from '../types/coerce.js';
import { BOOL, arrayOf } from '../types/expression-type.js';
import { constantItems } from '../types/literal.js';
import { isAmong, joinConditions, negate } from './comparison.js';
import { compileAll, compileExpression } from './compile-expression.js';
import { applyBinary } from './operator.js';

/** `value op ANY (array)` and `ALL`. Where the items are known, they are spelled out, so that they reach a source. */
export function compileQuantified(
  symbol: string,
  quantifier: 'ANY' | 'ALL',
  node: A_Expr,
  context: Context,
): Expression {
  const { compilation } = context;
  const given = compileExpression(node.lexpr, context);
  const right = compileExpression(node.rexpr, context);
  const array = right.resolve?.(arrayOf(settle(given).type)) ?? right;
  if (array.type.kind !== 'array')
    throw new SluiceError(SqlState.wrongObjectType, 'op ANY/ALL (array) requires array on right side');
  const { element } = array.type;
  if (element.kind === 'array') throw unsupported(`${quantifier} over an array of several dimensions`);
  const value = given.resolve?.(element) ?? given;
  const test = (left: Expression, item: Expression): string =>
    condition(applyBinary(symbol, left, item, compilation), quantifier);

  const listed = bodyOf(node.rexpr, 'A_ArrayExpr')?.elements;
  const items = listed ? compileAll(listed, context) : constantItems(array, compilation.environment.session);
  if (items && symbol === '=' && quantifier === 'ANY') return isAmong(value, items);
  if (items && symbol === '<>' && quantifier === 'ALL') return negate(isAmong(value, items));
  if (items && !value.volatile)
    return joinConditions(
      quantifier === 'ANY' ? 'OR' : 'AND',
      items.map((item) => test(value, item)),
    );

  const sql = usingOnce([value, array], ([left = '', list = '']) => {
    const results = mapList(list, (item) =>
      test({ ...value, sql: left, volatile: false }, { sql: item, type: element }),
    );
    return `pg.quantify(${results}, ${quantifier === 'ANY'})`;
  });
  return { sql, type: BOOL };
}
