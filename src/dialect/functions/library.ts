import type { ScalarFunction } from '../../duckdb-sql/scalar-function.js';
import { arrayItemsFunction, inputFunction } from '../types/input/engine-functions.js';
import { aggregates } from './aggregates/aggregates.js';
import { windowFunctions } from './aggregates/window-functions.js';
import { arrayFunctions } from './arrays/array-functions.js';
import { zoneFunction } from './datetime/clocks.js';
import { dateTimeFunctions } from './datetime/date-time-functions.js';
import type { FunctionDefinition } from './definition.js';
import { arithmetic } from './numbers/arithmetic.js';
import { sessionFunctions } from './session-functions.js';
import { likeCallbacks, likeOperators } from './strings/like.js';
import { stringFunctions } from './strings/string-functions.js';

const DEFINITIONS: readonly FunctionDefinition[] = [
  ...arithmetic,
  ...aggregates,
  ...windowFunctions,

  ...stringFunctions,
  ...likeOperators,

  ...dateTimeFunctions,

  ...arrayFunctions,

  ...sessionFunctions,
];

/** The files in `sql/compatibility/` that hold the definitions' macros. Each may use those before it. */
export const macroScripts: readonly string[] = ['conversions.sql', 'dates.sql', 'strings.sql', 'output.sql'];

/** What the definitions' SQL needs the engine to call back for. */
export const engineFunctions: readonly ScalarFunction[] = [
  inputFunction,
  arrayItemsFunction,
  zoneFunction,
  ...likeCallbacks,
];

const BY_NAME = new Map<string, FunctionDefinition[]>();
for (const definition of DEFINITIONS) {
  BY_NAME.set(definition.name, [...(BY_NAME.get(definition.name) ?? []), definition]);
}

export function definitionsOf(name: string): readonly FunctionDefinition[] | undefined {
  return BY_NAME.get(name);
}
