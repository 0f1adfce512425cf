import type { MultiAssignRef, Node } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { compileRowValues } from '../expressions/subquery.js';
import type { ScopeColumn } from '../query/scope.js';
import { guarded, mapList, usingOnce } from '../sql-pieces.js';
import { dimensionsOf } from '../types/array-shape.js';
import { assign, expectType } from '../types/coerce.js';
import { INT4, baseType, columnType } from '../types/expression-type.js';
import { columnIndex, compileStored, type Target } from './target.js';

/** The new values, by the positions of their columns. */
export function compileAssignments(
  nodes: readonly Node[] | undefined,
  target: Target,
  context: Context,
): Map<number, string> {
  const assignments = bodiesOf(nodes, 'ResTarget').map(
    ({ name, indirection, val }, position, all): [number, string] => {
      if (all.findIndex((other) => other.name === name) < position) {
        if (indirection) throw unsupported('updating several parts of one column');
        throw new SluiceError(SqlState.syntaxError, `multiple assignments to same column "${name}"`);
      }
      const index = columnIndex(target, name);
      const column = present(target.relation.columns[index]);
      const multiple = bodyOf(val, 'MultiAssignRef');
      const value = multiple ? assignedValue(multiple, context) : present(val);
      if (column.generatedAlways && !('SetToDefault' in value)) {
        throw new SluiceError(SqlState.generatedAlways, `column "${name}" can only be updated to DEFAULT`);
      }
      if (indirection) {
        const item = 'sql' in value ? value : compileExpression(value, context);
        return [index, withItem(present(target.range.columns[index]), indirection, item, context)];
      }
      return [index, 'sql' in value ? assign(value, column).sql : compileStored(value, column, context)];
    },
  );
  return new Map(assignments);
}

/** The list after SET. */
export function setList(assignments: ReadonlyMap<number, string>): string {
  return Array.from(assignments, ([index, sql]) => `${columnAt(index)} = ${sql}`).join(', ');
}

/** In `SET (a, b) = (1, 2)`, each column's node holds the whole row. */
function assignedValue({ source, ncolumns, colno = 1 }: MultiAssignRef, context: Context): Node | Expression {
  const values = bodyOf(source, 'RowExpr')?.args ?? compileRowValues(source, context);
  if (!values) throw unsupported('a source other than a row or a subquery in SET (...) =');
  if (values.length !== ncolumns)
    throw new SluiceError(SqlState.syntaxError, 'number of columns does not match number of values');
  return present(values[colno - 1]);
}

/** The array after `column[position] = item`. It grows with NULLs to reach a position past its end. */
function withItem(
  { name, value: array }: ScopeColumn,
  [step, another]: readonly Node[],
  item: Expression,
  context: Context,
): string {
  const { uidx, is_slice } = bodyOf(step, 'A_Indices') ?? {};
  if (!uidx || is_slice || another || dimensionsOf(array.type) !== 1)
    throw unsupported('updating a part of a column, other than one item of an array of one dimension,');
  const position = expectType(compileExpression(uidx, context), INT4, 'an array subscript');
  const stored = assign(item, { name, type: columnType(baseType(array.type)) });
  return usingOnce([array, position, stored], ([list, at, value]) =>
    guarded(
      mapList(
        `generate_series(1, greatest(len(${list}), ${at}))`,
        (place) => `CASE WHEN ${place} = ${at} THEN ${value} ELSE ${list}[${place}] END`,
      ),
      [`${at} IS NULL`, SqlState.nullValueNotAllowed, 'array subscript in assignment must not be null'],
      [
        `${at} < 1 OR (${at} > 1 AND coalesce(len(${list}), 0) = 0)`,
        SqlState.featureNotSupported,
        'an array with bounds of its own is not supported',
      ],
    ),
  );
}
