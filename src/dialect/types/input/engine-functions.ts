import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { unsupported } from '../../../errors/sluice-error.js';
import { parseArrayText } from '../../../types/array-text.js';
import { readInput, type InputKind } from './read-input.js';

export const inputFunction: ScalarFunction = {
  name: 'sluice_input',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: (text: string, kind: InputKind) => readInput(text, kind),
};

/** The items of an array literal, as JSON. */
export const arrayItemsFunction: ScalarFunction = {
  name: 'sluice_array_items',
  parameters: ['VARCHAR', 'BIGINT'],
  returns: 'VARCHAR',
  compute: (text: string, dimensions: bigint) => {
    const json = JSON.stringify(parseArrayText(text));
    if (json === '[]' || json.search(/[^[]/) === Number(dimensions)) return json;
    throw unsupported('an array with another number of dimensions than its type declares');
  },
};
