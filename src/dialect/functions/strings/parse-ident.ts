import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { scalar, type FunctionDefinition } from '../definition.js';

const NAME = /[ \t\n\r\f]*(?:"((?:[^"]|"")+)"(?!")|([a-zA-Z_\P{ASCII}][\w$\P{ASCII}]*))[ \t\n\r\f]*(\.?)/guy;

/** The parts of a dotted name. Unless `isStrict`, other text may follow it. */
export function splitName(text: string, isStrict: boolean): string[] {
  const names: string[] = [];
  for (const { 0: whole, 1: quoted, 2: bare = '', 3: dot, index } of text.matchAll(NAME)) {
    names.push(quoted?.replaceAll('""', '"') ?? bare.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
    if (dot) continue;
    if (isStrict && index + whole.length < text.length) break;
    return names;
  }
  throw new SluiceError(SqlState.invalidParameterValue, `string is not a valid identifier: "${text}"`);
}

/** Gives the names as JSON. */
export const parseIdentFunction: ScalarFunction = {
  name: 'sluice_parse_ident',
  parameters: ['VARCHAR', 'BOOLEAN'],
  returns: 'VARCHAR',
  compute: (text: string, isStrict: boolean) => JSON.stringify(splitName(text, isStrict)),
};

export const parseIdent: FunctionDefinition = scalar(
  'parse_ident',
  ['text', 'bool'],
  'text[]',
  (text, isStrict) => `CAST(CAST(${parseIdentFunction.name}(${text}, ${isStrict}) AS JSON) AS VARCHAR[])`,
  { parameterNames: ['str', 'strict'], defaults: ['true'] },
);
