import { convertSql } from '../../types/convert.js';
import { TEXT } from '../../types/expression-type.js';
import { custom, scalar, type Built, type Call, type FunctionDefinition } from '../definition.js';

export const stringFunctions: readonly FunctionDefinition[] = [
  custom('||', ['text', 'text'], concatenate),
  custom('||', ['text', 'anynonarray'], concatenate),
  custom('||', ['anynonarray', 'text'], concatenate),
  scalar('length', ['text'], 'int4', (text) => `CAST(length(${text}) AS INTEGER)`),
  scalar('lower', ['text'], 'text'),
  scalar('upper', ['text'], 'text'),
];

function concatenate({ args, sql }: Call): Built {
  const texts = args.map(({ type }, index) => convertSql(sql[index] ?? '', type, TEXT));
  return { sql: `(${texts.join(' || ')})`, type: TEXT };
}
