import type { TruncateStmt } from 'libpg-query';
import { bodiesOf } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { DdlContext } from '../ddl-context.js';
import { writingTo } from './table-rows.js';

export async function truncate(
  { relations, restart_seqs }: TruncateStmt,
  context: DdlContext,
): Promise<string> {
  for (const relation of bodiesOf(relations, 'RangeVar')) {
    const table = context.names.relation(relation);
    context.names.access.require('truncate', table);
    if (table.kind !== 'table' && table.kind !== 'foreign')
      throw new SluiceError(SqlState.wrongObjectType, `"${table.name}" is not a table`);
    if (restart_seqs && table.columns.some(({ counter }) => counter)) throw unsupported('RESTART IDENTITY');
    await context.truncate({ DeleteStmt: { relation } }, writingTo(table, context.namespace(), context));
  }
  return 'TRUNCATE TABLE';
}
