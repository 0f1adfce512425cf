import type { Node, SelectStmt } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Context } from '../compilation.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { expectType } from '../types/coerce.js';
import { INT8 } from '../types/expression-type.js';
import { orderBy, type SortKey } from './order.js';
import { NOTHING } from './scope.js';

/** ORDER BY, LIMIT and OFFSET. */
export function compileEnding(select: SelectStmt, order: readonly SortKey[], context: Context): string {
  const count = (keyword: string, node: Node | undefined, negative: string): string | undefined => {
    if (!node) return undefined;
    const scope = { ...NOTHING, parent: context.scope };
    const { sql, constant } = expectType(compileExpression(node, { ...context, scope }), INT8, keyword);
    if (Number(constant) < 0) throw new SluiceError(negative, `${keyword} must not be negative`);
    return constant === null ? undefined : sql;
  };
  const limit = count('LIMIT', select.limitCount, SqlState.invalidRowCountInLimitClause);
  const offset = count('OFFSET', select.limitOffset, SqlState.invalidRowCountInResultOffsetClause);
  const skip = offset ? ` OFFSET ${offset}` : '';
  if (select.limitOption !== 'LIMIT_OPTION_WITH_TIES')
    return `${orderBy(order)}${limit ? ` LIMIT ${limit}` : ''}${skip}`;

  if (!limit)
    throw new SluiceError(
      SqlState.invalidRowCountInLimitClause,
      'row count cannot be null in FETCH FIRST ... WITH TIES',
    );
  const rank = `rank() OVER (${orderBy(order.map((key) => ({ ...key, position: undefined })))})`;
  return ` QUALIFY ${limit} > 0 AND ${rank} <= ${limit} + ${offset ?? 0}${orderBy(order)}${skip}`;
}
