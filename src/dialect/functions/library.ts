import type { ScalarFunction } from '../../duckdb-sql/scalar-function.js';
import { arrayItemsFunction, inputFunction } from '../types/input/engine-functions.js';
import { aggregates } from './aggregates/aggregates.js';
import { orderedSetAggregates } from './aggregates/ordered-set.js';
import { statistics } from './aggregates/statistics.js';
import { windowFunctions } from './aggregates/window-functions.js';
import { arrayDimensions } from './arrays/array-dimensions.js';
import { arrayFunctions } from './arrays/array-functions.js';
import { setFunctions } from './arrays/set-functions.js';
import { zoneFunction } from './datetime/clocks.js';
import { dateTimeFunctions } from './datetime/date-time-functions.js';
import type { FunctionDefinition } from './definition.js';
import { formattingCallbacks, formattingFunctions } from './formatting/formatting-library.js';
import { generalFunctions } from './general-functions.js';
import { jsonAccess } from './json/json-access.js';
import { jsonCallbacks } from './json/json-callbacks.js';
import { jsonConstructors } from './json/json-constructors.js';
import { jsonFunctions } from './json/json-functions.js';
import { jsonSets } from './json/json-sets.js';
import { jsonPathCallback, jsonPathFunctions } from './json/path/path-functions.js';
import { arithmetic } from './numbers/arithmetic.js';
import { mathFunctions } from './numbers/math.js';
import { numericArithmetic } from './numbers/numeric-arithmetic.js';
import { rounding } from './numbers/rounding.js';
import { refusals } from './refusals.js';
import { searchEngineFunction } from './search/search-engine-function.js';
import { searchFunctions } from './search/search-functions.js';
import { sessionFunctions } from './session-functions.js';
import { textCallbacks, textFunctions } from './strings/text-library.js';

const DEFINITIONS: readonly FunctionDefinition[] = [
  ...arithmetic,
  ...numericArithmetic,
  ...rounding,
  ...mathFunctions,
  ...generalFunctions,

  ...aggregates,
  ...statistics,
  ...orderedSetAggregates,
  ...windowFunctions,

  ...textFunctions,
  ...formattingFunctions,
  ...searchFunctions,

  ...dateTimeFunctions,

  ...arrayFunctions,
  ...arrayDimensions,
  ...setFunctions,

  ...jsonAccess,
  ...jsonFunctions,
  ...jsonConstructors,
  ...jsonSets,
  ...jsonPathFunctions,

  ...sessionFunctions,

  ...refusals,
];

/** The files in `sql/compatibility/` that hold the definitions' macros. Each may use those before it. */
export const macroScripts: readonly string[] = [
  'conversions.sql',
  'numbers.sql',
  'json.sql',
  'dates.sql',
  'strings.sql',
  'output.sql',
];

/** What the definitions' SQL needs the engine to call back for. */
export const engineFunctions: readonly ScalarFunction[] = [
  inputFunction,
  arrayItemsFunction,
  ...jsonCallbacks,
  jsonPathCallback,
  zoneFunction,
  ...textCallbacks,
  ...formattingCallbacks,
  searchEngineFunction,
];

const BY_NAME = new Map<string, FunctionDefinition[]>();
for (const definition of DEFINITIONS) {
  BY_NAME.set(definition.name, [...(BY_NAME.get(definition.name) ?? []), definition]);
}

export function definitionsOf(name: string): readonly FunctionDefinition[] | undefined {
  return BY_NAME.get(name);
}
