import { convertSql } from '../../types/convert.js';
import { TEXT } from '../../types/expression-type.js';
import { custom, scalar, type FunctionDefinition } from '../definition.js';

export const quotingFunctions: readonly FunctionDefinition[] = [
  scalar('quote_ident', ['text'], 'text', (name) => `pg.quote_ident(${name})`),
  ...['quote_literal', 'quote_nullable'].map((name) =>
    custom(name, ['any'], ({ args: [value], sql: [sql = ''] }) => ({
      sql: `pg.${name}(${convertSql(sql, value?.type ?? TEXT, TEXT)})`,
      type: TEXT,
    })),
  ),
];
