import type { MultiAssignRef, Node } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { compileRowValues } from '../expressions/subquery.js';
import { assign } from '../types/coerce.js';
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
    const multiple = bodyOf(val, 'MultiAssignRef');
    const value = multiple ? assignedValue(multiple, context) : present(val);
    if (column.generatedAlways && !('SetToDefault' in value)) {
      throw new SluiceError(SqlState.generatedAlways, `column "${name}" can only be updated to DEFAULT`);
    }
    return `${columnAt(index)} = ${'sql' in value ? assign(value, column).sql : compileStored(value, column, context)}`;
  });
  return assignments.join(', ');
}

/** In `SET (a, b) = (1, 2)`, each column's node holds the whole row. */
function assignedValue({ source, ncolumns, colno = 1 }: MultiAssignRef, context: Context): Node | Expression {
  const values = bodyOf(source, 'RowExpr')?.args ?? compileRowValues(source, context);
  if (!values) throw unsupported('a source other than a row or a subquery in SET (...) =');
  if (values.length !== ncolumns)
    throw new SluiceError(SqlState.syntaxError, 'number of columns does not match number of values');
  return present(values[colno - 1]);
}
