import type { A_Indices, A_Indirection, Node } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { applyOperator } from '../functions/apply.js';
import { findColumn } from '../query/scope.js';
import { mapList, usingOnce } from '../sql-pieces.js';
import { dimensionsOf, rectangular } from '../types/array-shape.js';
import { cast, expectType } from '../types/coerce.js';
import { INT4, TEXT, baseType, describeType } from '../types/expression-type.js';
import { nullOf } from '../types/literal.js';
import { arrayOfItems } from './array.js';
import { compileExpression } from './compile-expression.js';
import { requireFields } from './record.js';

/** Fields and subscripts. Subscripts that follow one another apply together. */
export function compileIndirection({ arg, indirection = [] }: A_Indirection, context: Context): Expression {
  let value = compileExpression(arg, context);
  let pending: A_Indices[] = [];
  for (const step of indirection) {
    const indices = bodyOf(step, 'A_Indices');
    if (!indices) value = field(subscript(value, pending, context), bodyOf(step, 'String')?.sval ?? '*');
    pending = indices ? [...pending, indices] : [];
  }
  return subscript(value, pending, context);
}

function field(record: Expression, name: string): Expression {
  const found = findColumn(requireFields(record), name);
  if (found) return found.value;
  throw new SluiceError(SqlState.undefinedColumn, `could not identify column "${name}" in record data type`);
}

function subscript(value: Expression, subscripts: readonly A_Indices[], context: Context): Expression {
  if (subscripts.length === 0) return value;
  const { type } = value;
  const isSlice = subscripts.some(({ is_slice }) => is_slice);
  if (type.kind === 'jsonb' && !isSlice) {
    const steps = subscripts.map(({ uidx }) => cast(compileExpression(uidx, context), TEXT));
    return applyOperator('#>', [value, arrayOfItems(steps)], context.compilation);
  }
  if (type.kind !== 'array') {
    throw new SluiceError(
      SqlState.datatypeMismatch,
      `cannot subscript type ${describeType(type)} because it does not support subscripting`,
    );
  }
  // DuckDB counts a negative subscript from the end, and PostgreSQL finds nothing there.
  const position = (node: Node | undefined, least: number): string => {
    const index = expectType(compileExpression(node, context), INT4, 'an array subscript');
    return Number(index.constant) >= 1
      ? index.sql
      : usingOnce([index], ([sql]) => `pg.at_least(${sql}, ${least})`);
  };
  if (!isSlice) {
    if (subscripts.length !== dimensionsOf(type)) return nullOf(baseType(type));
    const sql = subscripts.reduce(
      (list, { uidx }) => `list_extract(${list}, ${position(uidx, 0)})`,
      value.sql,
    );
    return { sql, type: baseType(type) };
  }
  const slice = (list: string, depth: number): string => {
    const bounds = subscripts[depth];
    if (!bounds) return list;
    if (depth >= dimensionsOf(type)) throw unsupported('a slice of more dimensions than its array has');
    const { lidx, uidx } = bounds;
    const sliced = `list_slice(${list}, ${lidx ? position(lidx, 1) : 1}, ${uidx ? position(uidx, 0) : -1})`;
    return mapList(sliced, (item) => slice(item, depth + 1));
  };
  const sliced = { sql: slice(value.sql, 0), type, volatile: value.volatile };
  return subscripts.length > 1 ? rectangular(sliced) : sliced;
}
