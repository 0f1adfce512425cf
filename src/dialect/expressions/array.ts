import type { A_ArrayExpr, A_Indices, A_Indirection, Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { applyOperator } from '../functions/apply.js';
import { findColumn } from '../query/scope.js';
import { castSql } from '../sql-pieces.js';
import { cast, expectType } from '../types/coerce.js';
import { unify } from '../types/common-type.js';
import { INT4, arrayOf, baseType, describeType, type ExpressionType } from '../types/expression-type.js';
import { compileExpression } from './compile-expression.js';
import { requireFields } from './record.js';

/** `wanted` is the type of a cast around the constructor, which applies to each item. */
export function compileArray(
  { elements = [] }: A_ArrayExpr,
  context: Context,
  wanted?: ExpressionType,
): Expression {
  if (elements.length === 0) {
    if (wanted) return { sql: castSql('[]', wanted), type: wanted };
    throw new SluiceError(SqlState.indeterminateDatatype, 'cannot determine type of empty array');
  }
  const items = elements.map((node) => {
    const inner = bodyOf(node, 'A_ArrayExpr');
    if (inner) return compileArray(inner, context, wanted);
    const item = compileExpression(node, context);
    return wanted ? cast(item, item.type.kind === 'array' ? wanted : baseType(wanted)) : item;
  });
  const { type, values } = unify(items, 'ARRAY');
  return { sql: `[${values.map(({ sql }) => sql).join(', ')}]`, type: arrayOf(type) };
}

export function compileIndirection({ arg, indirection = [] }: A_Indirection, context: Context): Expression {
  return indirection.reduce(
    (value, step) => {
      const indices = bodyOf(step, 'A_Indices');
      return indices ? subscript(value, indices, context) : field(value, bodyOf(step, 'String')?.sval ?? '*');
    },
    compileExpression(arg, context),
  );
}

function field(record: Expression, name: string): Expression {
  const found = findColumn(requireFields(record), name);
  if (found) return found.value;
  throw new SluiceError(SqlState.undefinedColumn, `could not identify column "${name}" in record data type`);
}

/** DuckDB counts a negative subscript from the end, and PostgreSQL finds nothing there. */
function subscript(value: Expression, { is_slice, lidx, uidx }: A_Indices, context: Context): Expression {
  const { sql, type } = value;
  if (type.kind === 'jsonb' && !is_slice)
    return applyOperator('->', [value, compileExpression(uidx, context)], context.compilation);
  if (type.kind !== 'array') {
    throw new SluiceError(
      SqlState.datatypeMismatch,
      `cannot subscript type ${describeType(type)} because it does not support subscripting`,
    );
  }
  const index = (node: Node | undefined, least: number): string =>
    `pg.at_least(${expectType(compileExpression(node, context), INT4, 'an array subscript').sql}, ${least})`;
  if (!is_slice) return { sql: `list_extract(${sql}, ${index(uidx, 0)})`, type: type.element };
  return { sql: `list_slice(${sql}, ${lidx ? index(lidx, 1) : 1}, ${uidx ? index(uidx, 0) : -1})`, type };
}
