import { quoteText } from '../../../duckdb-sql/quote.js';
import { TEXT } from '../../types/expression-type.js';
import { toText } from '../../types/to-text.js';
import { custom, scalar, type FunctionDefinition, type ParameterType } from '../definition.js';
import { regexOf } from './regex/regex-callbacks.js';
import { toRe2 } from './regex/to-re2.js';

/** These compare bytes, as all comparisons of text do here. */
const BYTEWISE = { '~<~': '<', '~<=~': '<=', '~>~': '>', '~>=~': '>=' };

const viaMacro = (name: string, ...parameters: ParameterType[]): FunctionDefinition =>
  scalar(name, parameters, 'text', (...sql) => `pg.${name}(${sql.join(', ')})`);

const counting = (
  name: string,
  parameters: ParameterType[],
  render: (...sql: string[]) => string,
): FunctionDefinition => scalar(name, parameters, 'int4', (...sql) => `CAST(${render(...sql)} AS INTEGER)`);

const SPLITS = [
  scalar(
    'string_to_array',
    ['text', 'text'],
    'text[]',
    (text, separator) => `pg.split(${text}, ${separator})`,
  ),
  scalar(
    'string_to_array',
    ['text', 'text', 'text'],
    'text[]',
    (text, separator, absent) =>
      `list_transform(pg.split(${text}, ${separator}), lambda part: nullif(part, ${absent}))`,
  ),
];

export const stringFunctions: readonly FunctionDefinition[] = [
  ...['length', 'char_length', 'character_length'].map((name) =>
    counting(name, ['text'], (text) => `length(${text})`),
  ),
  counting('bit_length', ['text'], (text) => `strlen(${text}) * 8`),
  ...(['text', 'bpchar'] as const).map((kind) =>
    custom('octet_length', [kind], ({ args: [value], sql: [text = ''] }) => ({
      sql: `CAST(strlen(${toText(text, value?.type ?? TEXT)}) AS INTEGER)`,
      type: { kind: 'int4' },
    })),
  ),
  ...['strpos', 'position'].map((name) =>
    counting(name, ['text', 'text'], (text, part) => `strpos(${text}, ${part})`),
  ),
  ...['starts_with', '^@'].map((name) =>
    scalar(name, ['text', 'text'], 'bool', (text, start) => `prefix(${text}, ${start})`),
  ),
  ...Object.entries(BYTEWISE).map(([name, symbol]) =>
    scalar(name, ['text', 'text'], 'bool', (a, b) => `(${a} ${symbol} ${b})`),
  ),

  scalar('lower', ['text'], 'text'),
  viaMacro('upper', 'text'),
  scalar('initcap', ['text'], 'text', (text) => `pg.initcap(${text}, ${wordsAndGaps()})`),
  viaMacro('reverse', 'text'),
  viaMacro('chr', 'int4'),
  scalar('ascii', ['text'], 'int4'),
  scalar('replace', ['text', 'text', 'text'], 'text'),
  scalar('translate', ['text', 'text', 'text'], 'text'),
  scalar(
    'repeat',
    ['text', 'int4'],
    'text',
    (text, count) => `repeat(${text}, pg.copies(${count}, strlen(${text})))`,
  ),
  scalar('to_hex', ['int4'], 'text', (value) => `lower(hex(${value} & 4294967295))`),
  scalar('to_hex', ['int8'], 'text', (value) => `lower(hex(${value}))`),

  scalar('left', ['text', 'int4'], 'text'),
  scalar('right', ['text', 'int4'], 'text'),
  ...slicingFunctions('text', (text) => `length(${text})`),
  ...Object.entries({ btrim: 'trim', ltrim: 'ltrim', rtrim: 'rtrim' }).map(([name, trim]) =>
    scalar(name, ['text', 'text'], 'text', (text, characters) => `${trim}(${text}, ${characters})`, {
      defaults: [' '],
    }),
  ),
  ...['lpad', 'rpad'].map((name) =>
    scalar(
      name,
      ['text', 'int4', 'text'],
      'text',
      (text, length, fill) =>
        `(CASE WHEN ${fill} = '' THEN left(${text}, pg.at_least(${length}, 0)) ELSE ${name}(${text}, pg.copies(${length}, 4), ${fill}) END)`,
      { defaults: [' '] },
    ),
  ),

  viaMacro('split_part', 'text', 'text', 'int4'),
  ...SPLITS,
  ...SPLITS.map((definition): FunctionDefinition => ({
    ...definition,
    name: 'string_to_table',
    kind: 'set',
    build: (call) => ({ sql: definition.build(call).sql, type: TEXT }),
  })),
];

function wordsAndGaps(): string {
  return quoteText(toRe2(regexOf('[[:alnum:]]+|[^[:alnum:]]+', '').root) ?? '');
}

/** DuckDB counts a negative position from the end. PostgreSQL counts on to the left of the start. */
export function slicingFunctions(
  kind: 'text' | 'bytea',
  lengthOf: (sql: string) => string,
): FunctionDefinition[] {
  const from = (value: string, start: string): string => `(${value})[pg.at_least(${start}, 1):]`;
  const part = (value: string, start: string, count: string): string =>
    `(${value})[pg.at_least(${start}, 1):pg.substring_end(${start}, ${count})]`;
  const overlay = (value: string, insert: string, start: string, count = lengthOf(insert)): string =>
    `(${part(value, '1', `(${start} - 1)`)} || ${insert} || ${from(value, `(${start} + ${count})`)})`;
  return [
    ...['substr', 'substring'].flatMap((name) => [
      scalar(name, [kind, 'int4'], kind, from),
      scalar(name, [kind, 'int4', 'int4'], kind, part),
    ]),
    scalar('overlay', [kind, kind, 'int4'], kind, overlay),
    scalar('overlay', [kind, kind, 'int4', 'int4'], kind, overlay),
  ];
}
