import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import type { FunctionDefinition } from '../definition.js';
import { dateTemplateFunction, dateToChar } from './date-to-char.js';
import { numberFormatting, numberFormattingCallbacks } from './number-formatting.js';
import { readByTemplate, readByTemplateFunction } from './read-by-template.js';

export const formattingFunctions: readonly FunctionDefinition[] = [
  ...dateToChar,
  ...readByTemplate,
  ...numberFormatting,
];

export const formattingCallbacks: readonly ScalarFunction[] = [
  dateTemplateFunction,
  readByTemplateFunction,
  ...numberFormattingCallbacks,
];
