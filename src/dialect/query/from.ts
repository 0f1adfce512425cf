import type { Alias, Node, RangeSubselect, RangeTableSample } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { handlerFor, kindOf, namesOf, present, type Handlers } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { guarded } from '../sql-pieces.js';
import { expectType } from '../types/coerce.js';
import { FLOAT8 } from '../types/expression-type.js';
import { compileQuery } from './compile-query.js';
import { compileFunctionRange } from './function-range.js';
import { compileJoin } from './join.js';
import { aliased, renamed, settled, type OutputColumn } from './query.js';
import { NOTHING, combine, visibleRange, type Range, type Visible } from './scope.js';
import { compileTableCall } from './table-call.js';
import { compileTableRange } from './table-range.js';

export interface FromItem {
  readonly sql: string;
  readonly visible: Visible;
  /** For a function of what stands to its left: a select list that gives its columns. */
  readonly projection?: string;
}

export interface FromContext extends Context {
  /** What stands to the left, which LATERAL may refer to. */
  readonly left: Visible;
}

const ITEMS: Handlers<FromContext, FromItem> = {
  RangeVar: (name, context) => context.compilation.at(name.location, () => compileTableRange(name, context)),
  RangeSubselect: compileSubquery,
  RangeFunction: (range, context) =>
    compileTableCall(range, lateral(context)) ?? compileFunctionRange(range, lateral(context)),
  JoinExpr: compileJoin,
  RangeTableSample: compileSample,
};

export function compileFrom(nodes: readonly Node[] | undefined, context: Context): FromItem {
  return (nodes ?? []).reduce<FromItem>(
    (before, node) => {
      const { sql, visible, projection } = compileFromItem(node, { ...context, left: before.visible });
      const both =
        projection && before.sql
          ? projected(before.sql, projection, context)
          : [before.sql, sql].filter(Boolean).join(', ');
      return { sql: both, visible: combine(before.visible, visible) };
    },
    { sql: '', visible: NOTHING },
  );
}

/** Each row of `from` with its function's rows. Unlike a lateral join, this keeps them in order, and is cheap. */
export function projected(from: string, projection: string, { compilation }: Context): string {
  return `(SELECT *, ${projection} FROM ${from}) AS ${compilation.newName('subquery')}`;
}

export function compileFromItem(node: Node, context: FromContext): FromItem {
  const compile = handlerFor(ITEMS, node);
  if (!compile) throw unsupported(`${kindOf(node)} in FROM`);
  return compile(context);
}

/** A relation in FROM under its alias, or else under `range.name`. */
export function namedItem(
  relation: string,
  columns: readonly OutputColumn[],
  range: Omit<Range, 'columns'>,
  alias: Alias | undefined,
  { compilation }: Context,
): FromItem & { readonly range: Range } {
  const name = alias?.aliasname ?? range.name;
  const item = aliased(relation, renamed(columns, alias), compilation, name);
  const named = { ...range, name, schema: alias ? undefined : range.schema, columns: item.columns };
  return { sql: item.sql, visible: visibleRange(named), range: named };
}

function lateral(context: FromContext): Context {
  return { ...context, scope: { ...NOTHING, parent: { ...context.left, parent: context.scope } } };
}

function compileSubquery(
  { subquery, alias, lateral: isLateral }: RangeSubselect,
  context: FromContext,
): FromItem {
  const query = settled(compileQuery(present(subquery), isLateral ? lateral(context) : context));
  const item = namedItem(`(${query.sql})`, query.columns, { name: 'unnamed_subquery' }, alias, context);
  return alias ? item : { ...item, visible: { ...item.visible, ranges: [] } };
}

/** Both of PostgreSQL's methods are served row by row. */
function compileSample(
  { relation, method, args = [], repeatable }: RangeTableSample,
  context: FromContext,
): FromItem {
  const name = namesOf(method).join('.');
  if (name !== 'system' && name !== 'bernoulli')
    throw new SluiceError(SqlState.undefinedObject, `tablesample method ${name} does not exist`);
  const number = (node: Node | undefined): string =>
    expectType(compileExpression(node, context), FLOAT8, 'TABLESAMPLE').sql;
  const percent = number(args[0]);
  const share = guarded(`${percent} / 100`, [
    `(${percent} BETWEEN 0 AND 100) IS NOT TRUE`,
    SqlState.invalidTablesampleArgument,
    'sample percentage must be between 0 and 100',
  ]);
  const isDrawn = repeatable
    ? `QUALIFY hash(hash(row_number() OVER (), ${number(repeatable)})) % 1000000 < 1000000 * ${share}`
    : `WHERE random() < ${share}`;
  const { sql, visible } = compileFromItem(present(relation), context);
  return { sql: `(SELECT * FROM ${sql} ${isDrawn}) AS ${context.compilation.newName('sample')}`, visible };
}
