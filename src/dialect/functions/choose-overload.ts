import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionFacts } from '../environment.js';
import type { Expression } from '../expression.js';
import { cast, settle } from '../types/coerce.js';
import { canCoerce, categoryOf, isPreferred } from '../types/coercibility.js';
import { commonType } from '../types/common-type.js';
import { convert } from '../types/convert.js';
import { TEXT, arrayOf, baseType, sameKind, type ExpressionType } from '../types/expression-type.js';
import { unknownLiteral } from '../types/literal.js';
import {
  concreteType,
  type ConcreteType,
  type FunctionDefinition,
  type ParameterType,
} from './definition.js';

export interface Argument {
  readonly value: Expression;
  /** Given as `name => value`. */
  readonly name?: string;
}

export interface Overload {
  readonly definition: FunctionDefinition;
  readonly args: readonly Expression[];
}

interface Slot {
  readonly value: Expression;
  readonly parameter: ParameterType;
}

interface Candidate {
  readonly definition: FunctionDefinition;
  readonly slots: readonly Slot[];
}

/** PostgreSQL's rules for choosing among overloads. Where they leave several, the first defined is taken. */
export function chooseOverload(
  definitions: readonly FunctionDefinition[],
  given: readonly Argument[],
  session: SessionFacts,
): Overload | undefined {
  const candidates = definitions.flatMap((definition): Candidate[] => {
    const slots = fillSlots(definition, given, session);
    return slots?.every(accepts) && elementType(slots) ? [{ definition, slots }] : [];
  });
  const known = given.map(({ value }) => value.type).filter(({ kind }) => kind !== 'unknown');
  const likeKnown = (type: ExpressionType): boolean =>
    known.length > 0 && known.every((other) => sameKind(other, type));
  const takesKnown = ({ slots }: Candidate): boolean =>
    slots.every(({ value, parameter }) =>
      known.every((type) => accepts({ value: { ...value, type }, parameter })),
    );
  const ofOperator = definitions.some(({ name }) => isOperator(name));

  if (known.length === 0) assertUnambiguous(candidates);

  const preferences: ((value: ExpressionType, wanted: ExpressionType) => boolean)[] = [
    (value, wanted) =>
      sameKind(value, wanted) || (ofOperator && value.kind === 'unknown' && likeKnown(wanted)),
    (value, wanted) => isPreferred(wanted.kind) && categoryOf(value.kind) === categoryOf(wanted.kind),
    (value, wanted) => value.kind === 'unknown' && categoryOf(wanted.kind) === 'string',
    (value, wanted) => value.kind === 'unknown' && isPreferred(wanted.kind),
    (value, wanted) => value.kind === 'unknown' && likeKnown(wanted),
  ];
  const [chosen] = preferences.reduce((remaining, prefers, step) => {
    // The known operand has had its say, and `day + $1` may still mean days, an interval or a time.
    if (ofOperator && step === 2 && known.length < given.length && !remaining.some(takesKnown))
      assertUnambiguous(remaining);
    const scores = remaining.map(
      ({ slots }) =>
        slots.filter(
          ({ value, parameter }) => isConcrete(parameter) && prefers(value.type, concreteType(parameter)),
        ).length,
    );
    return remaining.filter((_, index) => scores[index] === Math.max(...scores));
  }, candidates);
  return chosen && { definition: chosen.definition, args: convertArguments(chosen.slots) };
}

/** With nothing but literals to go by, PostgreSQL takes a text if it can, and otherwise will not guess among kinds of types. */
function assertUnambiguous(candidates: readonly Candidate[]): void {
  const [first] = candidates;
  const isOpen = first?.slots.some((_, position) => {
    const parameters = candidates.flatMap(({ slots }) => slots[position]?.parameter ?? []);
    const categories = new Set(
      parameters.filter(isConcrete).map((name) => categoryOf(concreteType(name).kind)),
    );
    return categories.size > 1 && !categories.has('string');
  });
  if (!isOpen) return;
  throw new SluiceError(
    SqlState.ambiguousFunction,
    `${first?.definition.name} is not unique for arguments of unknown type`,
    {
      hint: 'You might need to add explicit type casts.',
    },
  );
}

export function isOperator(name: string): boolean {
  return !/^\w/.test(name);
}

function fillSlots(
  definition: FunctionDefinition,
  given: readonly Argument[],
  session: SessionFacts,
): Slot[] | undefined {
  const { parameters, parameterNames = [], defaults = [], variadic } = definition;
  const values: (Expression | undefined)[] = [];
  for (const [index, { value, name }] of given.entries()) {
    const position = name === undefined ? index : parameterNames.indexOf(name);
    if (position < 0 || values[position] || (position >= parameters.length && !variadic)) return undefined;
    values[position] = value;
  }
  const slots: Slot[] = [];
  for (let position = 0; position < Math.max(values.length, parameters.length); position++) {
    const fallback = defaults[position - parameters.length + defaults.length];
    const value =
      values[position] ?? (fallback === undefined ? undefined : unknownLiteral(fallback, session));
    const parameter = parameters[position] ?? parameters.at(-1);
    if (!value || !parameter) return undefined;
    slots.push({ value, parameter });
  }
  return slots;
}

function isConcrete(parameter: ParameterType): parameter is ConcreteType {
  return !parameter.startsWith('any');
}

function accepts({ value: { type }, parameter }: Slot): boolean {
  if (isConcrete(parameter)) return canCoerce(type, concreteType(parameter), 'implicit');
  if (parameter === 'anyarray') return type.kind === 'array' || type.kind === 'unknown';
  return parameter !== 'anynonarray' || type.kind !== 'array';
}

/** The type that the polymorphic parameters stand for. */
function elementType(slots: readonly Slot[]): ExpressionType | undefined {
  const elements = slots.flatMap(({ value, parameter }): Expression[] => {
    if (isConcrete(parameter) || parameter === 'any' || value.type.kind === 'unknown') return [];
    return [parameter === 'anyarray' ? { sql: '', type: baseType(value.type) } : value];
  });
  return commonType(elements);
}

function convertArguments(slots: readonly Slot[]): Expression[] {
  const element = elementType(slots) ?? TEXT;
  const loose: ExpressionType =
    element.kind === 'record' || element.kind === 'array' ? element : { kind: element.kind };
  // Literals are read first, since they may need more digits than the other arguments have.
  const known = slots.map(({ value, parameter }): Slot => {
    if (isConcrete(parameter)) return { parameter, value: cast(value, concreteType(parameter)) };
    if (parameter === 'any')
      return { parameter, value: { ...settle(value), untyped: Boolean(value.resolve) } };
    return { parameter, value: value.resolve?.(parameter === 'anyarray' ? arrayOf(loose) : loose) ?? value };
  });
  const common = elementType(known) ?? element;
  const reshaped = (type: ExpressionType): ExpressionType =>
    type.kind === 'array' ? arrayOf(reshaped(type.element)) : common;
  return known.map(({ value, parameter }) => {
    if (isConcrete(parameter) || parameter === 'any') return value;
    return convert(value, parameter === 'anyarray' ? reshaped(value.type) : common);
  });
}
