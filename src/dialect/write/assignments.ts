import type { Node } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { columnIndex, compileStored, type Target } from './target.js';

/** The list after SET. */
export function compileAssignments(
  nodes: readonly Node[] | undefined,
  target: Target,
  context: Context,
): string {
  const assignments = bodiesOf(nodes, 'ResTarget').map(({ name, indirection, val }, position, all) => {
    if (indirection) throw unsupported('updating a part of a column');
    if (all.findIndex((other) => other.name === name) < position) {
      throw new SluiceError(SqlState.syntaxError, `multiple assignments to same column "${name}"`);
    }
    const index = columnIndex(target, name);
    const column = present(target.relation.columns[index]);
    const value = assignedValue(present(val));
    if (column.generatedAlways && !bodyOf(value, 'SetToDefault')) {
      throw new SluiceError(SqlState.generatedAlways, `column "${name}" can only be updated to DEFAULT`);
    }
    return `${columnAt(index)} = ${compileStored(value, column, context)}`;
  });
  return assignments.join(', ');
}

/** In `SET (a, b) = (1, 2)`, each column's node holds the whole row. */
function assignedValue(node: Node): Node {
  const multiple = bodyOf(node, 'MultiAssignRef');
  if (!multiple) return node;
  const values = bodyOf(multiple.source, 'RowExpr')?.args;
  if (!values) throw unsupported('SET (...) = (subquery)');
  if (values.length !== multiple.ncolumns)
    throw new SluiceError(SqlState.syntaxError, 'number of columns does not match number of values');
  return present(values[present(multiple.colno) - 1]);
}
