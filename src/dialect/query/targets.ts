import type { Node } from 'libpg-query';
import { bodiesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { columnName } from '../expressions/column-name.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { expandStar } from '../expressions/star.js';
import type { ScopeColumn } from './scope.js';

/** A select list or a RETURNING list, with its stars expanded. */
export function compileTargets(nodes: readonly Node[] | undefined, context: Context): ScopeColumn[] {
  return bodiesOf(nodes, 'ResTarget').flatMap(({ name, val, location }) => {
    const node = present(val);
    const expanded = context.compilation.at(location, () => expandStar(node, context));
    if (expanded) return expanded;
    const value = compileExpression(node, context);
    return {
      name: name ?? columnName(node),
      value: 'ColumnRef' in node ? value : { ...value, origin: undefined },
    };
  });
}
