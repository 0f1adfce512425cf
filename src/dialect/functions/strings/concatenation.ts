import { isString } from '../../types/coercibility.js';
import { convertSql } from '../../types/convert.js';
import { TEXT } from '../../types/expression-type.js';
import { literal } from '../../types/literal.js';
import { toText } from '../../types/to-text.js';
import { custom, type Built, type Call, type FunctionDefinition } from '../definition.js';

export const concatenation: readonly FunctionDefinition[] = [
  custom('||', ['text', 'text'], concatenate),
  custom('||', ['text', 'anynonarray'], concatenate),
  custom('||', ['anynonarray', 'text'], concatenate),
  custom('textcat', ['text', 'text'], concatenate),
  custom('concat', ['any'], (call) => ({ sql: `concat(${outputTexts(call).join(', ')})`, type: TEXT }), {
    variadic: true,
  }),
  custom(
    'concat_ws',
    ['text', 'any'],
    (call) => ({ sql: `concat_ws(${outputTexts(call).join(', ')})`, type: TEXT }),
    {
      variadic: true,
    },
  ),
];

/** Each argument as it would be sent to a client, where a boolean is `t` and a `character(n)` has its padding. */
export function outputTexts({ args, sql }: Call): string[] {
  return args.map(({ type }, index) => toText(sql[index] ?? '', type));
}

/** Constants make a constant, so that `LIKE '%' || $1 || '%'` is as good as a pattern that was written out. */
function concatenate({ args, sql, session }: Call): Built {
  if (args.every(({ type, constant }) => isString(type) && typeof constant === 'string'))
    return literal(args.map(({ constant }) => constant).join(''), TEXT, session);
  const texts = args.map(({ type }, index) => convertSql(sql[index] ?? '', type, TEXT));
  return { sql: `(${texts.join(' || ')})`, type: TEXT };
}
