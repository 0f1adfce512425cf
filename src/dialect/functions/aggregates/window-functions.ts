import { aggregate, sameType, type FunctionDefinition } from '../definition.js';

export const windowFunctions: readonly FunctionDefinition[] = [
  ...['row_number', 'rank', 'dense_rank'].map((name) => aggregate(name, [], 'int8', undefined, 'window')),
  ...['lag', 'lead'].map((name) => aggregate(name, ['anyelement'], sameType, undefined, 'window')),
];
