import type { FuncCall, Node } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { build, findFunction } from '../functions/apply.js';
import type { Argument } from '../functions/choose-overload.js';
import type { Built, FunctionDefinition } from '../functions/definition.js';
import { definitionsOf } from '../functions/library.js';
import { compileOrder, sortDirection } from '../query/order.js';
import { cast } from '../types/coerce.js';
import { scalarKindOf } from '../types/type-of-name.js';
import { compileCondition, compileExpression } from './compile-expression.js';
import { compileWindow } from './window.js';

export function compileFunctionCall(call: FuncCall, context: Context): Expression {
  const { sql, type, isSet, constant } = compileCall(call, context);
  return isSet ? { sql: `unnest(${sql})`, type } : { sql, type, constant };
}

/** For a set-returning function, the SQL is that of the list of its rows. */
export function compileCall(
  call: FuncCall,
  context: Context,
): Built & Expression & { readonly isSet: boolean } {
  const { compilation } = context;
  const names = namesOf(call.funcname);
  const name = present(names.pop());
  if (names.length > 0 && names.at(-1) !== 'pg_catalog') {
    throw new SluiceError(
      SqlState.undefinedFunction,
      `function ${[...names, name].join('.')} does not exist`,
    );
  }
  if (call.func_variadic) throw unsupported('VARIADIC');
  const groupOrder = call.agg_within_group ? bodiesOf(call.agg_order, 'SortBy') : [];
  const args = [...(call.args ?? []), ...groupOrder.map(({ node }) => present(node))].map((node) =>
    compileArgument(node, context),
  );

  // `date(x)` and `text(x)` are casts.
  const kind = definitionsOf(name) ? undefined : scalarKindOf(name);
  if (kind && args[0] && args.length === 1) return { ...cast(args[0].value, { kind }), isSet: false };

  const overload = findFunction(name, args, compilation);
  assertClausesFit(call, overload.definition);
  const order = call.agg_within_group ? '' : compileOrder(call.agg_order, context);
  const filter = call.agg_filter
    ? ` FILTER (WHERE ${compileCondition(call.agg_filter, context, 'FILTER')})`
    : '';
  const over = call.over ? ` OVER (${compileWindow(call.over, context)})` : '';
  const aggregate = (engineName: string, ...sql: string[]): string => {
    const [sort] = groupOrder;
    const within = sort ? ` WITHIN GROUP (ORDER BY ${sql.pop()} ${sortDirection(sort)})` : '';
    return `${engineName}(${call.agg_distinct ? 'DISTINCT ' : ''}${sql.join(', ')}${order})${within}${filter}${over}`;
  };
  return { ...build(overload, compilation, aggregate), isSet: overload.definition.kind === 'set' };
}

function compileArgument(node: Node, context: Context): Argument {
  const named = bodyOf(node, 'NamedArgExpr');
  return { name: named?.name, value: compileExpression(named ? named.arg : node, context) };
}

function assertClausesFit(call: FuncCall, { name, kind }: FunctionDefinition): void {
  const refuse = (message: string): never => {
    throw new SluiceError(SqlState.wrongObjectType, message);
  };
  const hasAggregateClause = call.agg_distinct ?? call.agg_order ?? call.agg_filter ?? call.over;
  if ((kind === 'scalar' || kind === 'set') && (hasAggregateClause || call.agg_star))
    refuse(`${name} is not an aggregate function`);
  if (kind === 'window' && !call.over) refuse(`window function ${name} requires an OVER clause`);
  if (kind === 'ordered-set' && !call.agg_within_group)
    refuse(`WITHIN GROUP is required for ordered-set aggregate ${name}`);
  if (kind !== 'ordered-set' && call.agg_within_group)
    refuse(`${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`);
}
