import type { Node, RangeFunction } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { parseArrayText } from '../../types/array-text.js';
import { bodyOf, itemsOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { CallArgument, ForeignRelation, ListedRelation, Namespace } from '../environment.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { definitionsOf } from '../functions/library.js';
import { settle } from '../types/coerce.js';
import { ABOUT_TABLE } from './about-table.js';
import { namedItem, type FromItem } from './from.js';
import { listRows } from './table-range.js';

/** A connector's function in FROM, which is scanned as its tables are. Undefined for any other function. */
export function compileTableCall(range: RangeFunction, context: Context): FromItem | undefined {
  const [first, ...others] = range.functions ?? [];
  const call = first && bodyOf(itemsOf(first)[0], 'FuncCall');
  const names = namesOf(call?.funcname);
  const name = names.at(-1) ?? '';
  const resolve = resolverOf(names, context.namespace);
  if (!call || !resolve) return undefined;
  if (others.length > 0 || range.ordinality || range.coldeflist) {
    throw unsupported(`${name} with ROWS FROM, WITH ORDINALITY or a column definition list`);
  }

  const args = (call.args ?? []).map((node): CallArgument => {
    const named = bodyOf(node, 'NamedArgExpr');
    return { name: named?.name, values: constantsOf(named ? present(named.arg) : node, name, context) };
  });
  const relation = context.compilation.at(call.location, () => resolve(args));
  const sql = relation.kind === 'listed' ? listRows(relation) : context.compilation.markScan(relation);
  return namedItem(sql, relation.columns, { name }, range.alias, context);
}

function resolverOf(
  [name = '', ...rest]: readonly string[],
  namespace: Namespace,
): ((args: readonly CallArgument[]) => ForeignRelation | ListedRelation) | undefined {
  const about = name === 'sluice' ? ABOUT_TABLE.get(rest.join()) : undefined;
  if (about) return (args) => about(args, namespace);
  return rest.length === 0 && !definitionsOf(name) ? namespace.tableFunction(name) : undefined;
}

/** A value, or the items of an array. Undefined for a parameter that has no value yet. */
function constantsOf(node: Node, name: string, context: Context): string[] | undefined {
  const items = bodyOf(node, 'A_ArrayExpr')?.elements?.map((item) => constantsOf(item, name, context));
  if (items) return items.every((each) => each !== undefined) ? items.flat() : undefined;

  const { constant, type } = settle(compileExpression(node, context));
  if (constant === undefined && !context.compilation.parameters.areBound) return undefined;
  const values =
    typeof constant === 'string' && type.kind === 'array' ? parseArrayText(constant) : [constant];
  if (values.every((value) => typeof value === 'string')) return [...values];
  throw new SluiceError(
    SqlState.invalidParameterValue,
    `each argument of ${name} must be a literal or a parameter, and not NULL`,
  );
}
