import type { CollateClause, Node, TypeCast } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { cast, settle } from '../types/coerce.js';
import { isString } from '../types/coercibility.js';
import { baseType, describeType } from '../types/expression-type.js';
import { withinLimits } from '../types/time-limits.js';
import { typeOfName } from '../types/type-of-name.js';
import { compileArray } from './array.js';
import { compileExpression } from './compile-expression.js';

/** All of these order text by code point, as DuckDB does. */
const COLLATIONS = ['C', 'POSIX', 'default', 'ucs_basic', 'pg_c_utf8', 'C.utf8'];

export function compileTypeCast({ arg, typeName }: TypeCast, context: Context): Expression {
  const type = typeOfName(present(typeName));
  const array = type.kind === 'array' ? bodyOf(arg, 'A_ArrayExpr') : undefined;
  const value = array ? compileArray(array, context, type) : compileExpression(arg, context);
  return withinLimits(value, type, cast);
}

/** There is no type `jsonpath`, but what takes a path takes its text. */
export function withoutPathCast(node: Node): Node {
  const cast = bodyOf(node, 'TypeCast');
  return cast?.arg && namesOf(cast.typeName?.names).at(-1) === 'jsonpath' ? cast.arg : node;
}

export function compileCollate({ arg, collname }: CollateClause, context: Context): Expression {
  assertCollation(collname);
  const value = settle(compileExpression(arg, context));
  if (isString(baseType(value.type))) return value;
  throw new SluiceError(
    SqlState.datatypeMismatch,
    `collations are not supported by type ${describeType(value.type)}`,
  );
}

function assertCollation(collname: CollateClause['collname']): void {
  const name = namesOf(collname).at(-1) ?? '';
  if (!COLLATIONS.includes(name))
    throw unsupported(`collation "${name}"`, 'Text is ordered by code point, as in collation "C".');
}
