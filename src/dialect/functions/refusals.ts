import { unsupported } from '../../errors/sluice-error.js';
import { custom, type FunctionDefinition, type ParameterType } from './definition.js';

/** Overloads that PostgreSQL has of names that the library defines, or operators, and that Sluice cannot match. */
const REFUSED: readonly (readonly [
  names: readonly string[],
  parameters: readonly ParameterType[],
  what: string,
])[] = [
  [['@@'], ['text', 'text'], 'text search'],
  [['~<~', '~<=~', '~>~', '~>=~'], ['text', 'text'], "an operator of a pattern's operator class"],
  [['like', 'notlike'], ['bytea', 'bytea'], 'this spelling of LIKE'],
  [['overlaps'], ['timetz', 'timetz', 'timetz', 'timetz'], 'OVERLAPS of times with time zones'],
  [['array_fill'], ['anyelement', 'int4[]', 'int4[]'], 'an array with bounds of its own'],
];

export const refusals: readonly FunctionDefinition[] = REFUSED.flatMap(([names, parameters, what]) =>
  names.map((name) =>
    custom(name, parameters, () => {
      throw unsupported(what);
    }),
  ),
);
