import type { SqlType } from '../../types/sql-type.js';
import { present } from '../ast.js';
import type { SessionFacts } from '../environment.js';
import type { Expression } from '../expression.js';
import { arrayOf, type ExpressionType, type RecordType } from '../types/expression-type.js';

type ScalarKind = Exclude<SqlType['kind'], 'array'>;

export type ConcreteType = ScalarKind | `${ScalarKind}[]`;

/**
 * `any` takes a value as it is. The arguments for `anyelement` and `anynonarray`, and the items of those for `anyarray`,
 * are brought to one common type. A `numeric` argument keeps its own form (see `NumericForm`).
 */
export type ParameterType = ConcreteType | 'any' | 'anyelement' | 'anynonarray' | 'anyarray';

export interface Call {
  /** Converted to the parameters' types. */
  readonly args: readonly Expression[];
  /** The SQL of each argument, which may be repeated freely. */
  readonly sql: readonly string[];
  readonly session: SessionFacts;
  /** Calls a DuckDB aggregate or window function with this call's DISTINCT, ORDER BY, FILTER and OVER. */
  readonly aggregate: (name: string, ...args: string[]) => string;
  /** Calls another of the library's functions or operators. */
  readonly apply: (name: string, ...args: Expression[]) => Expression;
  readonly isDistinct?: boolean;
  /** For an ordered-set aggregate: the direction of WITHIN GROUP, as in `DESC NULLS FIRST`. */
  readonly direction?: string;
  /** For a function in FROM: the columns that `AS t(a int)` declares. */
  readonly declared?: RecordType;
}

export interface Built extends Pick<Expression, 'constant' | 'parts'> {
  /** Safe as an operand, and of exactly `engineType(type)`. For a set-returning function, the list of its rows. */
  readonly sql: string;
  readonly type: ExpressionType;
  /** For a set-returning function in FROM: a relation of one column that gives the same rows without making the list. */
  readonly relation?: string;
  /** For a set-returning function in FROM: the name of its one column, where that is not the function's or the alias. */
  readonly column?: string;
}

/** One overload of a function, or of an operator, whose name is its symbol. */
export interface FunctionDefinition {
  readonly name: string;
  /** An `ordered-set` aggregate takes its direct arguments, then the expression of WITHIN GROUP. */
  readonly kind: 'scalar' | 'aggregate' | 'ordered-set' | 'window' | 'set';
  readonly parameters: readonly ParameterType[];
  /** The last parameter may be repeated. */
  readonly variadic?: boolean;
  /** For `name => value` notation. */
  readonly parameterNames?: readonly string[];
  /** The values, as literals, of the last parameters if they are left out. */
  readonly defaults?: readonly string[];
  readonly volatile?: boolean;
  readonly build: (call: Call) => Built;
}

type Traits = Pick<FunctionDefinition, 'variadic' | 'parameterNames' | 'defaults' | 'volatile'>;

/** A type, or a way to tell it from the arguments' types. */
export type Returns = ConcreteType | ((...types: ExpressionType[]) => ExpressionType);

export function concreteType(name: ConcreteType): ExpressionType {
  return name.endsWith('[]')
    ? arrayOf(concreteType(name.slice(0, -2) as ScalarKind))
    : { kind: name as ScalarKind };
}

/** The type of the first argument. */
export function sameType(type: ExpressionType): ExpressionType {
  return type;
}

/** A scalar function or operator whose SQL follows from its arguments' SQL alone. */
export function scalar(
  name: string,
  parameters: readonly ParameterType[],
  returns: Returns,
  render: (...sql: string[]) => string = (...sql) => `${name}(${sql.join(', ')})`,
  traits: Traits = {},
): FunctionDefinition {
  return custom(
    name,
    parameters,
    ({ args, sql }) => ({ sql: render(...sql), type: resultType(returns, args) }),
    traits,
  );
}

/** A scalar function or operator that needs its arguments' types or constants, or the session. */
export function custom(
  name: string,
  parameters: readonly ParameterType[],
  build: FunctionDefinition['build'],
  traits: Traits = {},
): FunctionDefinition {
  return { name, kind: 'scalar', parameters, build, ...traits };
}

/** A set-returning function. `build` gives the list of its rows. */
export function setReturning(
  name: string,
  parameters: readonly ParameterType[],
  build: FunctionDefinition['build'],
  traits: Traits = {},
): FunctionDefinition {
  return { ...custom(name, parameters, build, traits), kind: 'set' };
}

export function aggregate(
  name: string,
  parameters: readonly ParameterType[],
  returns: Returns,
  render: (call: Call['aggregate'], ...sql: string[]) => string = (call, ...sql) => call(name, ...sql),
  kind: FunctionDefinition['kind'] = 'aggregate',
): FunctionDefinition {
  return customAggregate(
    name,
    parameters,
    (call) => ({ sql: render(call.aggregate, ...call.sql), type: resultType(returns, call.args) }),
    kind,
  );
}

export function customAggregate(
  name: string,
  parameters: readonly ParameterType[],
  build: FunctionDefinition['build'],
  kind: FunctionDefinition['kind'] = 'aggregate',
): FunctionDefinition {
  return { name, kind, parameters, build };
}

/** The argument at `index`, as it may be repeated. */
export function operand({ args, sql }: Call, index: number): Expression {
  return { ...present(args[index]), sql: present(sql[index]), volatile: false };
}

export function resultType(returns: Returns, args: readonly Expression[]): ExpressionType {
  return typeof returns === 'string' ? concreteType(returns) : returns(...args.map(({ type }) => type));
}
