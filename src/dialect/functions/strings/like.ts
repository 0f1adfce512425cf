import { BOOL } from '../../types/expression-type.js';
import { custom, type FunctionDefinition } from '../definition.js';

const OPERATORS = { '~~': 'LIKE', '!~~': 'NOT LIKE', '~~*': 'ILIKE', '!~~*': 'NOT ILIKE' };

/** DuckDB's LIKE has no escape character unless one is named, and naming one takes it off its fast paths. */
export const likeOperators: readonly FunctionDefinition[] = Object.entries(OPERATORS).map(
  ([symbol, keyword]) =>
    custom(symbol, ['text', 'text'], ({ args, sql: [text, pattern] }) => {
      const mayEscape = args[1]?.constant?.includes('\\') ?? true;
      return { sql: `(${text} ${keyword} ${pattern}${mayEscape ? " ESCAPE '\\'" : ''})`, type: BOOL };
    }),
);
