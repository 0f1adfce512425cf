import type { A_ArrayExpr } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { castSql } from '../sql-pieces.js';
import { rectangular } from '../types/array-shape.js';
import { cast } from '../types/coerce.js';
import { unify } from '../types/common-type.js';
import { arrayOf, baseType, type ExpressionType } from '../types/expression-type.js';
import { compileExpression } from './compile-expression.js';

/** `wanted` is the type of a cast around the constructor, which applies to each item. */
export function compileArray(
  { elements = [] }: A_ArrayExpr,
  context: Context,
  wanted?: ExpressionType,
): Expression {
  if (elements.length === 0) {
    if (wanted) return { sql: castSql('[]', wanted), type: wanted, parts: { kind: 'items', items: [] } };
    throw new SluiceError(SqlState.indeterminateDatatype, 'cannot determine type of empty array');
  }
  const items = elements.map((node) => {
    const inner = bodyOf(node, 'A_ArrayExpr');
    if (inner) return compileArray(inner, context, wanted);
    const item = compileExpression(node, context);
    return wanted ? cast(item, item.type.kind === 'array' ? wanted : baseType(wanted)) : item;
  });
  return arrayOfItems(items);
}

export function arrayOfItems(items: readonly Expression[]): Expression {
  const { type, values } = unify(items, 'ARRAY');
  // Widening a literal would lose its text.
  const kept = values.map((value, index) =>
    items[index]?.type.kind === type.kind ? (items[index] ?? value) : value,
  );
  const sql = `[${values.map(({ sql }) => sql).join(', ')}]`;
  return rectangular({ sql, type: arrayOf(type), parts: { kind: 'items', items: kept } });
}
