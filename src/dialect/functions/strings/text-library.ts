import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import type { FunctionDefinition } from '../definition.js';
import { byteaCallbacks, byteaFunctions } from './bytea-functions.js';
import { concatenation } from './concatenation.js';
import { formatFunctions, formatPiecesFunction } from './format.js';
import { likeCallbacks, likeOperators } from './like.js';
import { parseIdent, parseIdentFunction } from './parse-ident.js';
import { quotingFunctions } from './quoting.js';
import { regexCallbacks } from './regex/regex-callbacks.js';
import { regexFunctions } from './regex/regex-functions.js';
import { similarFunction } from './regex/similar-to.js';
import { stringFunctions } from './string-functions.js';
import { unicodeCallbacks, unicodeFunctions } from './unicode.js';

export const textFunctions: readonly FunctionDefinition[] = [
  ...concatenation,
  ...stringFunctions,
  ...quotingFunctions,
  ...formatFunctions,
  parseIdent,
  ...unicodeFunctions,
  ...likeOperators,
  ...regexFunctions,
  ...byteaFunctions,
];

export const textCallbacks: readonly ScalarFunction[] = [
  formatPiecesFunction,
  parseIdentFunction,
  ...unicodeCallbacks,
  ...likeCallbacks,
  ...Object.values(regexCallbacks),
  similarFunction,
  ...byteaCallbacks,
];
