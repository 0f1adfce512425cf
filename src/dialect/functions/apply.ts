import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Compilation } from '../compilation.js';
import type { Expression } from '../expression.js';
import { usingOnce } from '../sql-pieces.js';
import { describeType } from '../types/expression-type.js';
import { chooseOverload, isOperator, type Argument, type Overload } from './choose-overload.js';
import type { Built, Call } from './definition.js';
import { definitionsOf } from './library.js';
import { nativeDefinitions } from './native.js';
import { isMissingFunction } from './postgres-functions.js';

/** The overload that a call by name means. A name that PostgreSQL has never falls through to DuckDB. */
export function findFunction(name: string, given: readonly Argument[], compilation: Compilation): Overload {
  const { session, engine } = compilation.environment;
  const definitions = definitionsOf(name);
  if (!definitions && isMissingFunction(name)) throw unsupported(`function ${name}`);
  const found = chooseOverload(definitions ?? nativeDefinitions(name, engine), given, session);
  if (found) return found;
  const types = given.map(({ value }) => describeType(value.type)).join(', ');
  throw new SluiceError(SqlState.undefinedFunction, `function ${name}(${types}) does not exist`, {
    hint: name.startsWith('read_')
      ? 'Register the file as a table, with CREATE TEMP TABLE ... USING a connector.'
      : 'No function matches the given name and argument types. You might need to add explicit type casts.',
  });
}

export function applyFunction(
  name: string,
  args: readonly Expression[],
  compilation: Compilation,
): Expression {
  const given = args.map((value) => ({ value }));
  return build(findFunction(name, given, compilation), compilation);
}

/** With one operand it is a prefix operator. */
export function applyOperator(
  symbol: string,
  operands: readonly Expression[],
  compilation: Compilation,
): Expression {
  const given = operands.map((value) => ({ value }));
  const found = chooseOverload(definitionsOf(symbol) ?? [], given, compilation.environment.session);
  if (found) return build(found, compilation);
  throw undefinedOperator(symbol, operands);
}

export function undefinedOperator(symbol: string, operands: readonly Expression[]): SluiceError {
  const words = operands.map(({ type }) => describeType(type));
  words.splice(-1, 0, symbol);
  return new SluiceError(SqlState.undefinedFunction, `operator does not exist: ${words.join(' ')}`, {
    hint: 'No operator matches the given name and argument types. You might need to add explicit type casts.',
  });
}

export function build(
  { definition, args }: Overload,
  compilation: Compilation,
  clauses: Partial<Pick<Call, 'aggregate' | 'isDistinct' | 'direction' | 'declared'>> = {},
): Built {
  if (definition.volatile) compilation.volatileCalls++;
  const call: Call = {
    args,
    sql: args.map(({ sql }) => sql),
    session: compilation.environment.session,
    aggregate: (name, ...sql) => `${name}(${sql.join(', ')})`,
    apply: (name, ...operands) =>
      (isOperator(name) ? applyOperator : applyFunction)(name, operands, compilation),
    ...clauses,
  };
  const built = definition.build(call);
  if (definition.kind !== 'scalar' && definition.kind !== 'set') return built;
  const sql = usingOnce(args, (operands) =>
    operands.every((text, index) => text === call.sql[index])
      ? built.sql
      : definition.build({ ...call, args: args.map((arg) => ({ ...arg, parts: undefined })), sql: operands })
          .sql,
  );
  return sql === built.sql ? built : { ...built, sql, parts: undefined, relation: undefined };
}
