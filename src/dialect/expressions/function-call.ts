import type { FuncCall } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { build, findFunction } from '../functions/apply.js';
import type { Argument } from '../functions/choose-overload.js';
import type { Built, FunctionDefinition } from '../functions/definition.js';
import { definitionsOf } from '../functions/library.js';
import { barringSets } from '../query/set-calls.js';
import { cast } from '../types/coerce.js';
import { TEXT, arrayOf, type RecordType } from '../types/expression-type.js';
import { knownItems } from '../types/literal.js';
import { scalarKindOf } from '../types/type-of-name.js';
import { compileAggregateClauses } from './aggregate-clauses.js';
import { compileExpression } from './compile-expression.js';
import { withoutPathCast } from './type-cast.js';

export function compileFunctionCall(call: FuncCall, context: Context): Expression {
  const { sql, type, isSet, constant, parts } = compileCall(call, context);
  if (!isSet) return { sql, type, constant, parts };
  const { sets, setsBarredIn } = context.scope;
  if (!sets || setsBarredIn)
    throw unsupported(`a set-returning function in ${setsBarredIn ?? 'this clause'}`);
  return { sql: sets.add(sql), type };
}

/** For a set-returning function, the SQL is that of the list of its rows. */
export function compileCall(
  call: FuncCall,
  context: Context,
  declared?: RecordType,
): Built & { readonly isSet: boolean } {
  const { compilation } = context;
  const names = namesOf(call.funcname);
  const name = present(names.pop());
  if (names.length > 0 && names.at(-1) !== 'pg_catalog') {
    throw new SluiceError(
      SqlState.undefinedFunction,
      `function ${[...names, name].join('.')} does not exist`,
      {
        hint:
          names.at(-1) === 'sluice'
            ? 'sluice.slots and sluice.splits go in FROM, and procedures after CALL.'
            : undefined,
      },
    );
  }
  const setsBefore = context.scope.sets?.uses;
  const args = compileArguments(name, call, context);

  // `date(x)` and `text(x)` are casts.
  const kind = definitionsOf(name) ? undefined : scalarKindOf(name);
  if (kind && args[0] && args.length === 1) return { ...cast(args[0].value, { kind }), isSet: false };

  const overload = findFunction(name, args, compilation);
  const { definition } = overload;
  assertClausesFit(call, definition);
  if (call.func_variadic && !definition.variadic)
    throw new SluiceError(SqlState.undefinedFunction, `function ${name} takes no VARIADIC argument`);
  if (definition.kind === 'scalar' || definition.kind === 'set')
    return { ...build(overload, compilation, { declared }), isSet: definition.kind === 'set' };

  if (context.scope.sets?.uses !== setsBefore) throw unsupported(`a set-returning function inside ${name}`);
  context.scope.sets?.noteAggregate();
  const clauses = compileAggregateClauses(call, overload.args, barringSets(context, name));
  return { ...build(overload, compilation, clauses), isSet: false };
}

/** Those in parentheses, then those of WITHIN GROUP. */
function compileArguments(name: string, call: FuncCall, context: Context): Argument[] {
  const grouped = call.agg_within_group
    ? bodiesOf(call.agg_order, 'SortBy').map(({ node }) => present(node))
    : [];
  if (grouped.length > 1) throw unsupported('WITHIN GROUP with several keys');
  const args = [...(call.args ?? []), ...grouped].map((node) => {
    const named = bodyOf(node, 'NamedArgExpr');
    const given = named ? present(named.arg) : node;
    return {
      name: named?.name,
      value: compileExpression(name.startsWith('jsonb_path_') ? withoutPathCast(given) : given, context),
    };
  });
  if (!call.func_variadic) return args;
  const { value } = present(args.pop());
  const array = value.resolve?.(arrayOf(TEXT)) ?? value;
  if (array.type.kind !== 'array')
    throw new SluiceError(SqlState.datatypeMismatch, 'VARIADIC argument must be an array');
  const items = knownItems(array, context.compilation.environment.session);
  if (!items?.length) throw unsupported('VARIADIC with an array that is empty or not written out');
  return [...args, ...items.map((item) => ({ value: item }))];
}

function assertClausesFit(call: FuncCall, { name, kind, parameters }: FunctionDefinition): void {
  const refuse = (message: string): never => {
    throw new SluiceError(SqlState.wrongObjectType, message);
  };
  const hasAggregateClause = call.agg_distinct ?? call.agg_order ?? call.agg_filter ?? call.over;
  if ((kind === 'scalar' || kind === 'set') && (hasAggregateClause || call.agg_star))
    refuse(`${name} is not an aggregate function`);
  if (kind === 'aggregate' && name === 'count' && parameters.length === 0 && !call.agg_star)
    refuse(`${name}(*) must be used to call a parameterless aggregate function`);
  if (kind === 'window' && !call.over) refuse(`window function ${name} requires an OVER clause`);
  if (kind === 'ordered-set' && !call.agg_within_group)
    refuse(`WITHIN GROUP is required for ordered-set aggregate ${name}`);
  if (kind !== 'ordered-set' && call.agg_within_group)
    refuse(`${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`);
  if (call.over && (call.agg_distinct || call.agg_order || (kind === 'window' && call.agg_filter)))
    throw unsupported(`DISTINCT, ORDER BY or FILTER in the window function ${name}`);
}
