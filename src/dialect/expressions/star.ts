import type { Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf, namesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { NOTHING, type ScopeColumn } from '../query/scope.js';
import { requireRange } from './column-reference.js';
import { compileExpression } from './compile-expression.js';
import { requireFields } from './record.js';

/** The columns that `*`, `t.*` or `(record).*` stands for. Undefined for any other expression. */
export function expandStar(node: Node, context: Context): readonly ScopeColumn[] | undefined {
  const fields = bodyOf(node, 'ColumnRef')?.fields;
  if (bodyOf(fields?.at(-1), 'A_Star')) {
    const qualifier = namesOf(fields);
    if (qualifier.length > 0) return requireRange(context.scope, qualifier).columns;
    if (context.scope.columns !== NOTHING.columns) return context.scope.columns;
    throw new SluiceError(SqlState.syntaxError, 'SELECT * with no tables specified is not valid');
  }
  const { arg, indirection = [] } = bodyOf(node, 'A_Indirection') ?? {};
  if (!bodyOf(indirection.at(-1), 'A_Star')) return undefined;
  return requireFields(
    compileExpression({ A_Indirection: { arg, indirection: indirection.slice(0, -1) } }, context),
  );
}
