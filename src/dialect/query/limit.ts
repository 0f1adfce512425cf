import type { Node, SelectStmt } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Context } from '../compilation.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { expectType } from '../types/coerce.js';
import { INT8 } from '../types/expression-type.js';

export function compileLimit({ limitCount, limitOffset, limitOption }: SelectStmt, context: Context): string {
  if (limitOption === 'LIMIT_OPTION_WITH_TIES')
    throw unsupported('FETCH ... WITH TIES', 'Use rank() instead.');
  const clause = (keyword: string, node: Node | undefined, negative: string): string => {
    if (!node) return '';
    const { sql, constant } = expectType(compileExpression(node, context), INT8, keyword);
    if (Number(constant) < 0) throw new SluiceError(negative, `${keyword} must not be negative`);
    return constant === null ? '' : ` ${keyword} ${sql}`;
  };
  return (
    clause('LIMIT', limitCount, SqlState.invalidRowCountInLimitClause) +
    clause('OFFSET', limitOffset, SqlState.invalidRowCountInResultOffsetClause)
  );
}
